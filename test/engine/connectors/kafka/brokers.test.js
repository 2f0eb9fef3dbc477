import { expect, test } from "vitest";
import { Brokers } from "../../../../engine/connectors/kafka/brokers.ts";
import { lineServer } from "../../../support/live.js";

test("closing ends a connection that is still being made, whose timer would keep the process alive", async () => {
  const address = { host: "127.0.0.1", port: (await lineServer()).port };
  const brokers = await Brokers.of({ servers: [address], clientId: "test", requestMillis: 3000 });
  const asked = brokers.ask(address, async () => "connected");
  brokers.close();
  await expect(asked).rejects.toThrow("was closed");
});
