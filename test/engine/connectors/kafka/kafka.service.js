// Kafka against a real broker, with Kafka's own Java client on the other side. One broker serves all of it, since a
// start takes seconds; the tests that kill it come last.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { testExamples } from "../../../manual/run-examples.js";
import { startServer } from "../../../services/servers.js";
import { kafkaPeer } from "../../../support/kafka/peer.js";
import { securedListeners } from "../../../support/kafka/secured.js";
import { sharedSession } from "../../../support/session.js";
import { batchCases } from "./batch-cases.js";
import { securityCases } from "./security-cases.js";
import { streamCases } from "./stream-cases.js";
import { commandCases } from "./command-cases.js";
import { outageCases } from "./outage-cases.js";

const secured = await securedListeners();
const broker = await startServer("kafka", {
  settings: (defaults) => ({ ...secured.settings(defaults), "log.cleaner.backoff.ms": 200 }),
});
const peer = await kafkaPeer(broker.url);
const spark = await sharedSession();
afterAll(async () => {
  peer.stop();
  await broker.stop();
});

const setting = { spark, broker, peer, secured, servers: { "kafka.bootstrap.servers": broker.url } };
describe("batches", () => batchCases(setting));
describe("security", () => securityCases(setting));
describe("streams", () => streamCases(setting));
describe("commands", () => commandCases(setting));
describe("the manual", () => {
  const reviews = [1, 5].map((stars) => JSON.stringify({ id: stars, stars, text: "It is what it is" }));
  beforeAll(async () => {
    await peer.create("complaints");
    await peer.send(await peer.create("reviews"), reviews);
  });
  testExamples("kafka", () => ({ addresses: { "localhost:9092": broker.url } }));
  test("the complaint has been passed on", async () =>
    expect(await peer.consume("complaints")).toMatchObject([{ key: "1", value: reviews[0] }]));
});
describe("outages", () => outageCases(setting));
