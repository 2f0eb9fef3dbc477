// The stores against moto and Hadoop. The cluster is a lasting one that somebody else started, with other credentials.
import { randomBytes } from "node:crypto";
import { SparkSession } from "minispark";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { listFiles } from "../../../engine/formats/files.ts";
import { useSettings } from "../../../engine/stores/access.ts";
import { entriesIn, writeChunks } from "../../../engine/stores/file-store.ts";
import { joined, mapAtOnce } from "../../../engine/stores/requests.ts";
import { storeAt } from "../../../engine/stores/store-at.ts";
import { startCluster, stopCluster } from "../../driver/cluster/own-cluster.js";
import { testExamples } from "../../manual/run-examples.js";
import { startServer } from "../../services/servers.js";
import { withSettings } from "../../support/session.js";
import { commandCases } from "./command-cases.js";
import { commitCases } from "./commit-cases.js";
import { faultyProxy, onceAt } from "./faulty-proxy.js";
import { frameCases } from "./frame-cases.js";
import { namesBelow, put, storeCases } from "./store-cases.js";

const CONF = {
  "minispark.stores.attempts": "1",
  "spark.hadoop.fs.s3a.multipart.size": "5m",
  "spark.hadoop.fs.s3a.multipart.threshold": "5m",
};

async function siteOf(name, rootAt) {
  const server = await startServer(name);
  const proxy = await faultyProxy(server.port);
  const root = rootAt(proxy.port);
  return { server, proxy, root, place: () => `${root}/${randomBytes(4).toString("hex")}` };
}

async function withConf(conf, work) {
  useSettings({ ...CONF, ...conf });
  return work().finally(() => useSettings(CONF));
}

const [s3, hdfs] = await Promise.all([
  siteOf("s3", () => "s3://shop"),
  siteOf("hdfs", (port) => `webhdfs://127.0.0.1:${port}`),
]);
// Closing a file takes HDFS long, so its commits are cut short at every third request only.
hdfs.stride = 3;
const endpoint = `http://127.0.0.1:${s3.proxy.port}`;
Object.assign(process.env, s3.server.env, hdfs.server.env, { AWS_ENDPOINT_URL: endpoint });
useSettings(CONF);
let spark, cluster;

beforeAll(async () => {
  await fetch(`${s3.server.url}/shop`, { method: "PUT" });
  const starter = {
    AWS_ACCESS_KEY_ID: "starter",
    AWS_ENDPOINT_URL: `${endpoint}/starter`,
    HADOOP_USER_NAME: "starter",
  };
  cluster = await startCluster({ freezeSeconds: 60, env: starter });
  spark = await SparkSession.builder().getOrCreate();
});
afterEach(() => expect(JSON.stringify([s3.proxy.requests, hdfs.proxy.requests])).not.toContain("starter"));
afterAll(async () => {
  await spark?.stop();
  await stopCluster();
  for (const { server, proxy } of [s3, hdfs]) await Promise.all([server.stop(), proxy.stop()]);
});

describe.each([
  ["S3", s3],
  ["HDFS", hdfs],
])("%s", (_, site) => {
  test("a server that stays silent is given up on", async () => {
    const path = site.place();
    const stat = async () => (await storeAt(path)).stat(path);
    await site.proxy.during(
      () => new Promise(() => {}),
      () => expect(withConf({ "minispark.stores.timeout": "100ms" }, stat)).rejects.toThrow(/did not answer.*time/i),
    );
  });

  storeCases(site.place);
  commitCases(site, withConf);
  frameCases(site, () => spark);
});

describe("S3 alone", () => {
  const refusal = (status, code) => ({ status, body: `<Error><Code>${code}</Code><Message>no</Message></Error>` });

  test("a listing goes on past a full page", async () => {
    const names = ["a", "b/1", "b/2", "c", "d"];
    const folder = await put(s3.place(), Object.fromEntries(names.map((name) => [name, ""])));
    const twoAtATime = ({ url }) => url.includes("list-type") && !url.includes("max-keys") && { query: "&max-keys=2" };
    const requests = await s3.proxy.during(twoAtATime, async () =>
      expect((await listFiles([folder])).map(({ path }) => path)).toEqual(names.map((name) => `${folder}/${name}`)),
    );
    expect(requests.filter(twoAtATime)).toHaveLength(3);
  });

  test("a writer that may use only one prefix commits there, and leaves nothing else", async () => {
    const path = s3.place();
    const key = path.split("/").at(-1);
    // As on AWS, such a caller is denied a key that is missing, rather than told so.
    const policy = async ({ method, url }) => {
      const isOwn = url.startsWith(`/shop/${key}/`) || url.includes(`prefix=${key}/`);
      const isRead = ["GET", "HEAD"].includes(method) && !url.includes("prefix=");
      const isMissing =
        isOwn && isRead && (await fetch(s3.server.url + url.split("?")[0], { method: "HEAD" })).status === 404;
      return (!isOwn || isMissing) && refusal(403, "AccessDenied");
    };
    await s3.proxy.during(policy, async () => {
      await spark.range(0, 3, 1, 1).write.json(path);
      expect(await spark.read.json(path).count()).toBe(3);
    });
    expect(await namesBelow(path)).toEqual(["_SUCCESS", expect.stringMatching(/^part-/)]);
  });

  test("a busy server is asked again, and a broken answer is resumed where it broke", async () => {
    const text = "0123456789".repeat(5);
    const path = `${await put(s3.place(), { file: text })}/file`;
    await withConf({ "minispark.stores.attempts": "3" }, async () => {
      const [store, faults] = [await storeAt(path), [refusal(503, "SlowDown"), "cut"]];
      const file = await store.stat(path);
      const read = async () => expect(String(await joined(store.read(file, 5, 50)))).toBe(text.slice(5));
      const requests = await s3.proxy.during(() => faults.shift(), read);
      expect(requests.map(({ headers }) => headers.range)).toEqual(["bytes=5-49", "bytes=5-49", "bytes=15-49"]);
    });
  });

  test("a large object is copied in parts, and no upload stays open in a folder that is removed", async () => {
    const [folder, bytes] = [s3.place(), randomBytes(6 << 20)];
    const store = await storeAt(folder);
    const direct = (name) => `${s3.server.url}/${folder.slice(5)}/${name}`;
    await fetch(direct("from"), { method: "PUT", body: bytes });
    const requests = await s3.proxy.during(undefined, () => store.moveFile(`${folder}/from`, `${folder}/to`));
    expect(requests.filter(({ headers }) => headers["x-amz-copy-source-range"])).toHaveLength(2);
    expect((await store.readFile(`${folder}/to`)).equals(bytes)).toBe(true);
    await fetch(`${direct("open")}?uploads`, { method: "POST" });
    const uploads = async () => (await fetch(`${s3.server.url}/shop?uploads`)).text();
    expect(await uploads()).toContain("<Upload>");
    await store.remove(folder);
    expect(await uploads()).not.toContain("<Upload>");
  });

  test("settings outrank the environment for one session, and their secrets are never shown", async () => {
    const path = `${await put(s3.place(), { "a.csv": "id\n1\n" })}/a.csv`.replace("s3:", "s3a:");
    const [id, secret, token] = ["the-other-key", "the-other-secret", "the-other-token"];
    const keysOf = (requests) => [
      ...new Set(requests.map(({ headers }) => /Credential=([^/]+)/.exec(headers.authorization)?.[1])),
    ];
    const count = () => spark.read.csv(path).count();
    const settings = { "access.key": id, "secret.key": secret, "session.token": token };
    const conf = Object.fromEntries(
      Object.entries(settings).map(([name, value]) => [`spark.hadoop.fs.s3a.${name}`, value]),
    );
    const shown = await withSettings(spark, conf, async () => {
      expect(keysOf(await s3.proxy.during(undefined, count))).toEqual([id]);
      let failure;
      const echo = ({ headers }) => ({
        status: 400,
        body: refusal(400, "Odd").body.replace("no", headers["x-amz-security-token"]),
      });
      await s3.proxy.during(
        (request) => request.headers.range && echo(request),
        () => count().catch((error) => (failure = error)),
      );
      expect(failure.message).toContain("answered Odd");
      const results = [
        await spark.sql("SET").collect(),
        await spark.sql(`EXPLAIN EXTENDED SELECT * FROM csv.\`${path}\``).collect(),
      ];
      return JSON.stringify([failure.stack, results, cluster.log()]);
    });
    expect(shown).not.toMatch(/the-other|dummy-secret/);
    expect(keysOf(await s3.proxy.during(undefined, count))).toEqual([process.env.AWS_ACCESS_KEY_ID]);
    const anonymous = {
      "spark.hadoop.fs.s3a.aws.credentials.provider": "org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider",
    };
    const denied = () =>
      expect(withSettings(spark, anonymous, count)).rejects.toThrow("what the bucket's policy allows");
    expect(keysOf(await s3.proxy.during(() => refusal(403, "AccessDenied"), denied))).toEqual([undefined]);
    await expect(spark.read.csv("s3://absent/a").count()).rejects.toThrow('no bucket named "absent"');
  });
});

describe("HDFS alone", () => {
  test("a listing goes on past a full page, and hdfs:// reaches the NameNode of a setting", async () => {
    const [folder, names] = [hdfs.place(), Array.from({ length: 45 }, (_, i) => `a +${i + 10}`)];
    const store = await storeAt(folder);
    await mapAtOnce(names, (name) => store.makeFolder(`${folder}/${name}`));
    const path = folder.replace(hdfs.root, "hdfs://anything:8020");
    const requests = await hdfs.proxy.during(undefined, () =>
      withConf({ "spark.hadoop.dfs.namenode.http-address": `127.0.0.1:${hdfs.proxy.port}` }, async () => {
        const entries = await entriesIn(await storeAt(path), path);
        expect(entries.map((entry) => entry.path)).toEqual(names.map((name) => `${path}/${name}`));
      }),
    );
    expect(requests).toHaveLength(3);
  });

  test("the client's user is the one that HDFS checks", async () => {
    const write = () => spark.range(1).write.json(hdfs.place());
    await expect(withSettings(spark, { "minispark.hdfs.user": "guest" }, write)).rejects.toThrow(
      /Permission denied: user=guest.*HADOOP_USER_NAME/,
    );
  });
});

commandCases(s3, hdfs);

describe("the manual", () =>
  testExamples("stores", () => ({ addresses: { "webhdfs://namenode:9870": hdfs.place() } })));

test.each([
  ["S3", s3],
  ["HDFS", hdfs],
])(
  "%s dies while tasks write: the error is clear, and the earlier rows are whole",
  async (_, { place, proxy, server }) => {
    const path = place();
    await spark.range(3).write.parquet(path);
    const [large, bytes] = [place(), Buffer.alloc(6 << 20)];
    const upload = await (await storeAt(large)).create(large);
    await upload.write(bytes);
    const overwrite = () => spark.range(10, 20, 1, 2).write.mode("overwrite").parquet(path);
    await withSettings(spark, CONF, async () => {
      const isWriting = ({ method, url }) => method === "PUT" && url.includes("_staging");
      await proxy.during(
        onceAt(isWriting, async () => void (await server.kill())),
        () => expect(overwrite()).rejects.toThrow(/cannot be written.*did not answer.*Check that it is running/),
      );
      await expect(spark.read.parquet(path).count()).rejects.toThrow(`${path} cannot be read`);
    });
    await expect(writeChunks(upload, [bytes])).rejects.toThrow(`${large} cannot be written`);
    await server.restart();
    expect(await (await storeAt(large)).stat(large)).toBeUndefined();
    expect(await spark.read.parquet(path).collect()).toEqual([{ id: 0 }, { id: 1 }, { id: 2 }]);
    await overwrite();
    expect((await namesBelow(path)).map((name) => name.slice(0, 10))).toEqual(["_SUCCESS", "part-00000", "part-00001"]);
  },
);
