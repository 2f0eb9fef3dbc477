// Starts a driver process, and waits until its executors are ready.
import { type ChildProcess, spawn } from "node:child_process";
import { type Failure, fromFailure, MinisparkError } from "../../engine/errors.js";
import { distPath } from "./dist.js";
import type { ClusterOptions } from "./state.js";

export interface DriverSetup {
  options: ClusterOptions;
  temporary: boolean;
}

export interface DriverReply {
  failure?: Failure;
}

/** `output` is the file descriptor for whatever the driver and its executors print. */
export function launchDriver(setup: DriverSetup, output: number): Promise<ChildProcess> {
  const driver = spawn(process.execPath, [distPath("driver.js")], {
    stdio: ["ignore", output, output, "ipc"],
    cwd: setup.options.scratch,
    detached: true,
    windowsHide: true,
  });
  return new Promise((resolve, reject) => {
    let failure: Failure | undefined;
    driver.on("error", reject).send(setup);
    driver.once("message", (reply: DriverReply) => {
      failure = reply.failure;
      if (!failure) resolve(driver);
    });
    driver.once("exit", () =>
      reject(
        failure ? fromFailure(failure) : new MinisparkError("The driver exited while starting. Its output says why."),
      ),
    );
  });
}
