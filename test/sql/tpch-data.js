// A small seeded data set with the tables of TPC-H. Its domains are narrower than the specification's, so that each of
// the 22 queries finds rows. After any change here, record queries/tpch.sql again with --all.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { seeded } from "./seeded.js";

const SCHEMAS = {
  region: "r_regionkey BIGINT, r_name STRING, r_comment STRING",
  nation: "n_nationkey BIGINT, n_name STRING, n_regionkey BIGINT, n_comment STRING",
  supplier: `s_suppkey BIGINT, s_name STRING, s_address STRING, s_nationkey BIGINT, s_phone STRING,
    s_acctbal DECIMAL(12,2), s_comment STRING`,
  customer: `c_custkey BIGINT, c_name STRING, c_address STRING, c_nationkey BIGINT, c_phone STRING,
    c_acctbal DECIMAL(12,2), c_mktsegment STRING, c_comment STRING`,
  part: `p_partkey BIGINT, p_name STRING, p_mfgr STRING, p_brand STRING, p_type STRING, p_size INT, p_container STRING,
    p_retailprice DECIMAL(12,2), p_comment STRING`,
  partsupp: "ps_partkey BIGINT, ps_suppkey BIGINT, ps_availqty INT, ps_supplycost DECIMAL(12,2), ps_comment STRING",
  orders: `o_orderkey BIGINT, o_custkey BIGINT, o_orderstatus STRING, o_totalprice DECIMAL(12,2), o_orderdate DATE,
    o_orderpriority STRING, o_clerk STRING, o_shippriority INT, o_comment STRING`,
  lineitem: `l_orderkey BIGINT, l_partkey BIGINT, l_suppkey BIGINT, l_linenumber INT, l_quantity DECIMAL(12,2),
    l_extendedprice DECIMAL(12,2), l_discount DECIMAL(12,2), l_tax DECIMAL(12,2), l_returnflag STRING,
    l_linestatus STRING, l_shipdate DATE, l_commitdate DATE, l_receiptdate DATE, l_shipinstruct STRING,
    l_shipmode STRING, l_comment STRING`,
};

const REGIONS = ["AFRICA", "AMERICA", "ASIA", "EUROPE", "MIDDLE EAST"];
/** Key, name and region. */
const NATIONS = [
  [2, "BRAZIL", 1],
  [3, "CANADA", 1],
  [6, "FRANCE", 3],
  [7, "GERMANY", 3],
  [8, "INDIA", 2],
  [12, "JAPAN", 2],
  [14, "KENYA", 0],
  [20, "SAUDI ARABIA", 4],
];
const COLOURS = ["forest", "green", "ivory", "navy", "plum", "tan"];
const TYPES = ["ECONOMY ANODIZED STEEL", "PROMO PLATED TIN", "MEDIUM POLISHED BRASS", "SMALL BRUSHED BRASS"];
const CONTAINERS = ["SM CASE", "SM BOX", "MED BOX", "MED BAG", "LG CASE", "JUMBO JAR"];
const WORDS = ["special", "requests", "Customer", "Complaints", "quiet", "parcels", "arrive", "early"];
const PRIORITIES = ["1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW"];
const [SUPPLIERS, CUSTOMERS, PARTS, ORDERS] = [32, 90, 100, 900];

const dayOf = (text) => Date.parse(text) / 86_400_000;
const date = (day) => new Date(day * 86_400_000).toISOString().slice(0, 10);
const money = (cents) => (cents / 100).toFixed(2);
const numbered = (prefix, key) => `${prefix}#${String(key).padStart(9, "0")}`;
const keys = (count) => Array.from({ length: count }, (_, i) => i + 1);
const priceOf = (part) => 90_000 + ((part * 7919) % 20_001);
const supplierOf = (part, nth) => ((part + nth * 9) % SUPPLIERS) + 1;

function generate() {
  const { between, pick } = seeded(22);
  const words = (from = WORDS) => `${pick(from)} ${pick(from)} ${pick(from)}`;
  const contact = (kind, key) => {
    const [nation] = NATIONS[key % NATIONS.length];
    const phone = `${nation + 10}-${between(100, 999)}-${between(100, 999)}-${between(1000, 9999)}`;
    return [key, numbered(kind, key), `${between(1, 99)} ${pick(COLOURS)} road`, nation, phone];
  };
  const balance = () => money(between(-99_999, 999_999));

  const lineitem = [];
  const today = dayOf("1995-06-17");
  const orders = keys(ORDERS).map((order) => {
    const placed = between(dayOf("1992-01-01"), dayOf("1998-08-02"));
    // A few very large orders, for query 18.
    const large = order % 150 === 0;
    const statuses = new Set();
    let total = 0;
    for (const line of keys(large ? 7 : between(1, 7))) {
      const [part, quantity] = [between(1, PARTS), between(large ? 38 : 1, 50)];
      const [price, discount, tax] = [quantity * priceOf(part), between(0, 10), between(0, 8)];
      const shipped = placed + between(1, 121);
      const received = shipped + between(1, 30);
      const status = shipped > today ? "O" : "F";
      statuses.add(status);
      total += Math.round((price * (100 - discount) * (100 + tax)) / 10_000);
      lineitem.push([
        ...[order, part, supplierOf(part, between(0, 3)), line, quantity, ...[price, discount, tax].map(money)],
        ...[received > today ? "N" : pick(["R", "A"]), status],
        ...[shipped, placed + between(30, 90), received].map(date),
        ...[pick(["DELIVER IN PERSON", "NONE"]), pick(["AIR", "MAIL", "SHIP", "RAIL"]), words()],
      ]);
    }
    // Every third customer orders nothing, for queries 13 and 22.
    const customer = 3 * between(1, CUSTOMERS / 3) - between(1, 2);
    const status = statuses.size > 1 ? "P" : [...statuses][0];
    const clerk = numbered("Clerk", between(1, 9));
    return [order, customer, status, money(total), date(placed), pick(PRIORITIES), clerk, 0, words()];
  });

  return {
    region: REGIONS.map((name, key) => [key, name, words()]),
    nation: NATIONS.map((nation) => [...nation, words()]),
    supplier: keys(SUPPLIERS).map((key) => [...contact("Supplier", key), balance(), words()]),
    customer: keys(CUSTOMERS).map((key) => [
      ...contact("Customer", key),
      ...[balance(), pick(["BUILDING", "MACHINERY", "HOUSEHOLD"]), words()],
    ]),
    part: keys(PARTS).map((key) => {
      const brand = pick(["12", "23", "34", "45"]);
      return [
        ...[key, words(COLOURS), `Manufacturer#${brand[0]}`, `Brand#${brand}`, pick(TYPES), pick([3, 9, 14, 15, 49])],
        ...[pick(CONTAINERS), money(priceOf(key)), words()],
      ];
    }),
    partsupp: keys(PARTS).flatMap((part) =>
      [0, 1, 2, 3].map((nth) => [part, supplierOf(part, nth), between(1, 60), money(between(100, 100_000)), words()]),
    ),
    orders,
    lineitem,
  };
}

/** Writes each table into `folder` as text with `|` between the fields, and says where and with what schema. */
export function writeTpch(folder) {
  return Object.entries(generate()).map(([name, rows]) => {
    const path = join(folder, `${name}.csv`);
    writeFileSync(path, rows.map((row) => `${row.join("|")}\n`).join(""));
    return { name, path, schema: SCHEMAS[name] };
  });
}
