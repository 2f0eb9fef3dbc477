import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { SentModels } from "../../../driver/backend/sent-models.ts";
import { KeptModels } from "../../../driver/service/kept-models.ts";
import { decode, encode } from "../../../engine/wire.ts";

const planWith = (length, first = 0) => ({
  id: 2,
  kind: "transform",
  stage: { learned: { weights: new Float64Array(length).fill(first, 0, 1) } },
  child: { id: 1, kind: "range" },
});
const isSent = ({ plan }) => "weights" in plan.stage.learned;

function received(driver, { plan, unwanted }) {
  const copy = decode(encode(plan));
  driver.restore(copy);
  driver.drop(unwanted);
  return copy.stage.learned.weights[0];
}

test("a large model travels until a command with it has succeeded, and the driver tells models apart", () => {
  const [client, driver] = [new SentModels(), new KeptModels("")];
  const plans = [planWith(5000, 7), planWith(5000, 8), planWith(10, 9)];
  const rounds = [false, true, true].map((succeeds) => {
    const calls = plans.map((plan) => client.call(plan));
    expect(calls.map((call) => received(driver, call))).toEqual([7, 8, 9]);
    if (succeeds) for (const call of calls) call.succeeded();
    return calls.map(isSent);
  });
  expect(rounds).toEqual([
    [true, true, true],
    [true, true, true],
    [false, false, true],
  ]);
});

test("the driver keeps only so much, and a model that is garbage makes room", async () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  const client = new SentModels();
  const isKept = (plan) => (client.call(plan).succeeded(), !isSent(client.call(plan)));
  const plans = [planWith(10 << 20), planWith(10 << 20)];
  expect(plans.map(isKept)).toEqual([true, false]);
  plans.shift();
  await vi.waitFor(() => (collectGarbage(), expect(client.call(plans[0]).unwanted).toEqual([1])), 30_000);
  expect(isKept(plans[0])).toBe(true);
  expect(client.call(plans[0]).unwanted).toEqual([]);
});
