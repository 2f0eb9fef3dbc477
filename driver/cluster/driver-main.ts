// The driver as a process of its own. It tells its parent over IPC when it is up. A temporary one
// stops when that parent goes away, however it goes; a lasting one outlives it once it is up, and fires schedules.
import { once } from "node:events";
import { toFailure } from "../../engine/errors.js";
import { remove } from "../../engine/formats/staging.js";
import { type Driver, startDriver } from "./driver.js";
import type { DriverReply, DriverSetup } from "./launch.js";
import { optimizeLater } from "./tiering.js";

optimizeLater();
const [{ options, temporary }] = (await once(process, "message")) as [DriverSetup];
const starting: Promise<Driver> = startDriver(options, () => void stop(0));

let stopSchedules: (() => Promise<void>) | undefined;

async function stop(status: number): Promise<never> {
  await stopSchedules?.();
  await starting.then(
    (driver) => driver.stop(),
    () => remove(options.scratch),
  );
  process.exit(status);
}

const reply = (message: DriverReply): Promise<unknown> =>
  new Promise((sent) => process.send?.(message, undefined, undefined, sent));

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => void stop(0));
// One command's stray promise must not end the jobs of every client.
process.on("unhandledRejection", (error) => console.error(`carrying on after ${toFailure(error).stack}`));
let outlivesParent = false;
process.on("disconnect", () => void (outlivesParent || stop(0)));
if (!process.connected) await stop(0);
try {
  await (
    await starting
  ).ready;
  outlivesParent = !temporary;
  if (!temporary)
    stopSchedules = (await import("../schedules/fire.js")).fireSchedules(options.home, (line) =>
      console.error(`${new Date().toISOString()} ${line}`),
    );
  await reply({});
} catch (error) {
  await reply({ failure: toFailure(error) });
  await stop(1);
}
