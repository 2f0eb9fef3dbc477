// The lines of a socket or the records of a topic, as rows: plain text is the column `value`, and a JSON object's
// members are columns. Every message gives one row, whatever is wrong with it.
import { isUtf8 } from "node:buffer";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  array,
  arrayExcept,
  coalesce,
  col,
  type Column,
  concat,
  type DataFrame,
  type DataType,
  type Field,
  formatString,
  fromJson,
  getJsonObject,
  hex,
  isValidUtf8,
  jsonObjectKeys,
  lit,
  makeValidUtf8,
  not,
  when,
} from "minispark";
import { chooseColumns } from "../reviews/prediction-columns.js";
import { jobError, shareOf } from "../reviews/profile.js";
import { progress } from "../terminal/output.js";
import { type Address, openMessages } from "./address.js";
import { type InputRequest, type Layout, LEFT_OUT, type LiveInput, PROBLEM } from "./input.js";

type Messages = Exclude<Address, { kind: "folder" }>;
type KafkaRecord = { key: Uint8Array | null; value: Uint8Array | null };

const SAMPLE_RECORDS = 2000;
const [TEXT, PARSED, CORRUPT] = ["minispark_text", "minispark_parsed", "_corrupt_record"];
const QUOTED_CHARACTERS = 80;

const quoted = (name: string): string => `\`${name.replaceAll("`", "``")}\``;
const ddlOf = (fields: Field[]): string =>
  fields.map(({ name, type }) => `${quoted(name)} ${typeText(type)}`).join(", ");

/** Of the types that JSON gives. */
function typeText(type: DataType): string {
  if (type.kind === "struct") return type.fields.length > 0 ? `struct<${ddlOf(type.fields)}>` : "string";
  if (type.kind === "array") return `array<${typeText(type.element)}>`;
  if (type.kind === "map") return `map<string, ${typeText(type.value)}>`;
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  // Another record may well have a larger number, or a value where the first had none.
  return type.kind === "int" ? "long" : type.kind === "null" ? "string" : type.kind;
}

function isJsonObject(text: string): boolean {
  try {
    return text.trimStart().startsWith("{") && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

/** What a message has besides its value. A member of the same name, as in our own output, takes its place. */
function envelopeOf({ kind }: Messages, members = ""): Map<string, Column> {
  const isFree = (name: string): boolean => !new RegExp(`(^|,)\\s*\`?${kind}_${name}\\b`, "i").test(members);
  const names = kind === "kafka" ? ["key", "topic", "partition", "offset", "timestamp"] : ["timestamp"];
  // Keys are often numbers in binary, and must stay distinct.
  const key = when(isValidUtf8(col("key").cast("string")), col("key").cast("string")).otherwise(hex("key"));
  return new Map(names.filter(isFree).map((name) => [`${kind}_${name}`, name === "key" ? key : col(name)]));
}

function rowsOf(messages: DataFrame, address: Messages, layout: Partial<Layout>): DataFrame {
  const { members, foundMembers, textMember } = layout;
  const raw = col("value").cast("string");
  // The socket source has mended its lines already.
  const [value, isMended] = address.kind === "kafka" ? [makeValidUtf8(raw), not(isValidUtf8(raw))] : [raw, lit(false)];
  const envelope = [...envelopeOf(address, members)].map(([name, column]) => column.as(name));
  const place =
    address.kind === "kafka" ? formatString("offset %d of %s-%d, ", "offset", "topic", "partition") : lit("");
  const described = (what: string): Column => concat(place, lit(`${what}: `), value.substr(1, QUOTED_CHARACTERS));
  const problem = (isBad: Column, what: string): Column =>
    when(isBad, described(what)).when(isMended, described("not UTF-8")).as(PROBLEM);
  if (members !== undefined) {
    const isCorrupt = col(PARSED).getField(CORRUPT).isNotNull();
    const leftOut = foundMembers
      ? [arrayExcept(jsonObjectKeys(value), array(...foundMembers.map(lit))).as(LEFT_OUT)]
      : [];
    return messages
      .withColumn(PARSED, fromJson(value, `${members}, ${CORRUPT} string`))
      .select(`${PARSED}.*`, envelope, leftOut, problem(isCorrupt, "not JSON that fits the columns"))
      .drop(CORRUPT);
  }
  const isObject = when(value.startsWith("{"), jsonObjectKeys(value).isNotNull());
  // As with columns, a dotted name is tried whole before it is taken for a path.
  const member = coalesce(getJsonObject(value, `$['${textMember}']`), getJsonObject(value, `$.${textMember}`));
  const text = when(isObject, member).otherwise(value);
  const lacksText = value.isNotNull().and(col(TEXT).isNull());
  return messages
    .withColumn(TEXT, text)
    .select(
      value.as("value"),
      envelope,
      TEXT,
      problem(lacksText, `JSON with no text in "${textMember}" (--text-col names another member)`),
    );
}

export function messageInput(address: Messages, { spark, scorer, choices, options }: InputRequest): LiveInput {
  let messages = openMessages(spark, address, options);

  /** A socket's lines can be read only once, so it gives none. */
  async function firstRecords(mayWait: boolean): Promise<KafkaRecord[]> {
    if (address.kind === "socket") return [];
    const client = Object.entries(options).filter(([name]) => name.toLowerCase().startsWith("kafka."));
    // A pattern finds nothing where a name would fail, and the topic may yet be made by its first record.
    const pattern = address.topics.replaceAll(".", "\\.").replaceAll(",", "|");
    return spark.read
      .format("kafka")
      .options(Object.fromEntries(client))
      .options({ "kafka.bootstrap.servers": address.servers, failOnDataLoss: false })
      .options(mayWait ? { subscribePattern: pattern } : { subscribe: address.topics })
      .load()
      .select("key", "value")
      .filter(col("value").isNotNull())
      .take<KafkaRecord>(SAMPLE_RECORDS);
  }

  /** The members are those that `predict` would find in a file of these objects. */
  async function membersOf(objects: string[]): Promise<Field[]> {
    const folder = mkdtempSync(join(tmpdir(), "minispark-records-"));
    try {
      writeFileSync(join(folder, "first.json"), objects.map((text) => `${text.replace(/[\r\n]/g, " ")}\n`).join(""));
      return await spark.read.json(folder).schema();
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  async function decide(mayWait: boolean): Promise<Layout | undefined> {
    const records = await firstRecords(mayWait);
    if (address.kind === "kafka" && records.length === 0) {
      // Whatever comes from now on is new, and must not be passed over because the query starts after it.
      messages = openMessages(spark, address, { ...options, startingOffsets: "earliest" });
      return undefined;
    }
    const values = records.map(({ value }) => Buffer.from(value ?? []));
    if (shareOf(values, (bytes) => bytes[0] === 0 || !isUtf8(bytes)) > 0.5)
      jobError("The topic's values are neither text nor JSON in UTF-8; decode Avro or Protobuf in a job of your own.");
    const texts = values.map(String);
    const objects = texts.filter(isJsonObject);
    const isJson = objects.length > 0 && shareOf(texts, (text) => text.trimStart().startsWith("{")) >= 0.5;
    const found = isJson && choices.schema === undefined ? await membersOf(objects) : undefined;
    const members = found ? ddlOf(found) : choices.schema;
    const shape = members === undefined ? { textMember: choices.textCol ?? scorer.textCol } : { members };

    const sample = spark.createDataFrame(
      records.map(({ key, value }) => ({ key, value })),
      await messages.schema(),
    );
    const rows = rowsOf(sample, address, shape).drop(TEXT, PROBLEM);
    const fields = await rows.schema();
    const onRequest = envelopeOf(address, members);
    if (records.some(({ key }) => key !== null)) onRequest.delete("kafka_key");
    const keep = choices.keep ?? fields.map(({ name }) => name).filter((name) => !onRequest.has(name));
    if (members === undefined)
      return {
        ...(await chooseColumns({ rows, fields }, scorer, { ...choices, keep, textCol: "value" })),
        ...shape,
        text: TEXT,
      };
    if (choices.schema === undefined)
      progress(`The values are JSON, read as: ${members}; --schema declares other columns`);
    const foundMembers = found?.map(({ name }) => name);
    return { ...(await chooseColumns({ rows, fields }, scorer, { ...choices, keep })), ...shape, foundMembers };
  }

  return {
    awaited: address.kind === "kafka" ? `a record in the topic ${address.topics}` : "a line",
    pollMillis: 300,
    decide,
    rows: (layout) => rowsOf(messages, address, layout),
  };
}
