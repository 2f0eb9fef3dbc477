// `minispark stream` and `yelp` on a topic, for kafka.service.js. They run on a lasting cluster, whose processes are killed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { minispark, succeed } from "../../../support/command.js";
import { fileWith, folderWith } from "../../../support/files.js";
import { login } from "../../../support/kafka/secured.js";
import { eventually, jsonLines, savedModel, startLasting } from "../../../support/live.js";
import { duckRows } from "../../../support/reviews.js";

const KILLS = Number(process.env.MINISPARK_TEST_KILLS ?? 3);

const partsIn = (out) => readdirSync(out).filter((name) => name.startsWith("part-"));
const rowsIn = (out) => partsIn(out).flatMap((name) => jsonLines(readFileSync(join(out, name), "utf8")));

export function commandCases({ spark, broker, peer, secured }) {
  let model;
  const startCluster = () => succeed(["cluster", "start", "--executors", "1", "--ui-port", "0"]);
  beforeAll(async () => ([model] = await Promise.all([savedModel(spark), startCluster()])));
  afterAll(() => minispark(["cluster", "stop"]));

  test("JSON values become columns, the text is found among them, and a malformed record is kept and reported", async () => {
    const topic = await peer.create("json-reviews");
    const review = (id, body) => ({
      key: `k${id}`,
      value: JSON.stringify({ id, kafka_topic: "mine", user: { name: "é" }, review_body: body }, null, 1),
    });
    await peer.send(topic, [
      review(1, "all of it is good"),
      '{"id": 2, "review_bo',
      review(3, "all of it is bad"),
      { key: "gone" },
    ]);
    const settings = fileWith(
      "client.properties",
      `# login\nsecurity.protocol = SASL_SSL\nssl.truststore.location=${secured.certificate}\nsasl.jaas.config=${login().replaceAll("\\", "\\\\").replace(" required ", " required \\\n    ")}\n`,
    );
    const source = [`kafka://${secured.sasl}/${topic}`, "--kafka-config", settings];
    const { stdout, stderr } = await succeed(["stream", ...source, "--model", model, "--available-now"]);
    const unscored = { id: null, review_body: null, user: null, prediction: null, sentiment: null, probability: null };
    expect(jsonLines(stdout)).toMatchObject([
      { id: 1, kafka_topic: "mine", user: { name: "é" }, kafka_key: "k1", prediction: 1, sentiment: "positive" },
      { ...unscored, kafka_key: null },
      { id: 3, review_body: "all of it is bad", prediction: 0, sentiment: "negative" },
      { ...unscored, kafka_key: "gone" },
    ]);
    expect(stderr).toMatch(/malformed.*offset 1 of json-reviews-0.*\{"id": 2/);
    expect(stderr).toContain("4 rows: 1 negative, 1 positive, 2 without text; 1 malformed");
  });

  test("a member that the first records lacked is reported, also in a later run", async () => {
    const topic = await peer.create("growing");
    const command = ["stream", `kafka://${broker.url}/${topic}`, "--model", model, "--available-now"];
    command.push("--checkpoint", join(folderWith(), "checkpoint"));
    await peer.send(topic, ['{"id": 1, "text": "good"}']);
    expect((await succeed(command)).stderr).not.toContain("left out");
    await peer.send(topic, ['{"id": 2, "text": "bad", "stars": 1}', '{"stars": 5, "town": "Ely", "text": "good"}']);
    const { stdout, stderr } = await succeed(command);
    expect(jsonLines(stdout).map(({ id }) => id)).toEqual([2, null]);
    expect(stderr.match(/(?<=the member ")[^"]+(?=" is left out)/g).sort()).toEqual(["stars", "town"]);
  });

  test("bytes that are not UTF-8 are mended and reported, so that Parquet stays readable", async () => {
    const [topic, out] = [await peer.create("latin"), folderWith()];
    await peer.send(topic, [{ key: "plain", value: "bad" }]);
    const record = spark.sql("SELECT unhex('00ff') AS key, concat(CAST('good caf' AS BINARY), unhex('e9')) AS value");
    await record.write.format("kafka").options({ "kafka.bootstrap.servers": broker.url, topic }).save();
    const { stderr } = await succeed([
      "stream",
      `kafka://${broker.url}/${topic}`,
      "--model",
      model,
      "--out",
      out,
      "--available-now",
    ]);
    expect(await duckRows(`select kafka_key, value, sentiment from read_parquet('${out}/part-*')`)).toEqual([
      { kafka_key: "plain", value: "bad", sentiment: "negative" },
      { kafka_key: "00FF", value: "good caf\ufffd", sentiment: "positive" },
    ]);
    expect(stderr).toContain("offset 1 of latin-0, not UTF-8");
  });

  test("a topic that is not made yet is waited for, and its first record is not missed", async () => {
    const command = ["stream", `kafka://${broker.url}/not.yet`, "--model", model, "--option", "startingOffsets=latest"];
    const { child, output, finished } = startLasting(command);
    await eventually(() => expect(output.stderr).toContain("Waiting for a record"));
    await peer.send(await peer.create("not.yet"), ["good"]);
    await eventually(() =>
      expect(output.stdout).toMatch(/^\{"value":"good","prediction":1,"sentiment":"positive",.*\n$/),
    );
    child.kill("SIGINT");
    expect((await finished).status).toBe(0);
  });

  test("yelp prints a verdict for each record", async () => {
    const topic = await peer.create("yelp");
    await peer.send(topic, ["Good!", "So bad."]);
    const { child, output, finished } = startLasting([
      "submit",
      "yelp",
      "--model",
      model,
      `kafka://${broker.url}/${topic}`,
    ]);
    await eventually(() => expect(output.stdout).toBe("Positive\tGood!\nNegative\tSo bad.\n"));
    child.kill("SIGINT");
    expect((await finished).status).toBe(0);
  });

  test(
    "every record reaches the files once, though the client, an executor and the driver are killed",
    async () => {
      const [topic, out] = [await peer.create("killed", 3), folderWith()];
      const flags = [
        "--model",
        model,
        "--out",
        out,
        "--format",
        "json",
        "--keep",
        "value,kafka_partition,kafka_offset",
      ];
      const command = ["stream", `kafka://${broker.url}/${topic}`, ...flags];
      const sent = [];
      async function sendMore() {
        const values = Array.from(
          { length: 120 },
          (_, i) => `${(sent.length + i) % 3 ? "good" : "bad"} good bad ${sent.length + i}`,
        );
        const places = await peer.send(
          topic,
          values.map((value) => ({ key: value, value })),
        );
        sent.push(...places.map(({ partition, offset }, i) => `${partition} ${offset} ${values[i]}`));
      }
      let stream;
      for (let round = 0; round < KILLS; round++) {
        const { driver, executors } = JSON.parse((await succeed(["cluster", "status", "--json"])).stdout);
        // Small batches make sure that the kill falls among them, at whatever step.
        stream ??= startLasting([...command, "--option", "maxOffsetsPerTrigger=6"]);
        const parts = partsIn(out).length;
        await sendMore();
        await vi.waitUntil(() => partsIn(out).length > parts + (round % 7), { timeout: 90_000, interval: 7 });
        const victim = [executors[0]?.pid, stream.child.pid, driver.pid][round % 3] ?? stream.child.pid;
        process.kill(victim, "SIGKILL");
        if (victim === executors[0]?.pid) continue;
        await stream.finished;
        stream = undefined;
        if (victim === driver.pid) await startCluster();
      }
      stream?.child.kill("SIGKILL");
      await stream?.finished;
      await succeed([...command, "--available-now"]);
      expect(
        rowsIn(out)
          .map((row) => `${row.kafka_partition} ${row.kafka_offset} ${row.value}`)
          .sort(),
      ).toEqual(sent.sort());
    },
    120_000 * KILLS,
  );
}
