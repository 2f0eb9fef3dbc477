// One process of a test server, which cannot outlive the test that started it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export const HOST = "127.0.0.1";
const START_MILLIS = 300_000;

/** Ports below the range that the kernel gives to outgoing connections, so that a restart finds its own still free. */
export async function freePort() {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 20_000);
    const probe = createServer().listen(port, HOST);
    if (await once(probe, "listening").catch(() => false)) {
      await once(probe.close(), "close");
      return port;
    }
  }
}

async function isListening(port) {
  const socket = connect(port, HOST);
  const connected = await once(socket, "connect").catch(() => false);
  socket.destroy();
  return Boolean(connected);
}

/** Starts a program and waits until it has printed `ready`, or, if that is a port, listens on it. Gives its killer. */
export async function launch({ command: [program, ...args], env, cwd, ready, log }) {
  const output = openSync(log, "w");
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", output, output] });
  closeSync(output);
  await once(child, "spawn");
  // The guard's input closes when this process ends, however it ends.
  const guard = spawn("sh", ["-c", 'read -r _; kill -9 "$0"', String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  let running = true;
  const exited = once(child, "exit").then(() => {
    running = false;
    guard.kill("SIGKILL");
  });
  const kill = () => {
    child.kill("SIGKILL");
    return exited;
  };

  const deadline = Date.now() + START_MILLIS;
  while (!(typeof ready === "number" ? await isListening(ready) : readFileSync(log, "utf8").includes(ready))) {
    if (!running || Date.now() > deadline) {
      await kill();
      throw new Error(`${program} did not start:\n${readFileSync(log, "utf8").slice(-4000)}`);
    }
    await sleep(100);
  }
  return kill;
}
