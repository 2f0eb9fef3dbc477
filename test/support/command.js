// Runs the command line as a user does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { ROOT } from "./files.js";

/** Starts `minispark ...args`. `finished` resolves to its status and output; `output` grows meanwhile. */
export function start(args, { env, input, ...options } = {}) {
  const child = spawn(process.execPath, [join(ROOT, "dist/cli.js"), ...args], {
    env: { ...process.env, ...env },
    ...options,
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  child.stdin.on("error", () => {}).end(input);
  return { child, output, finished: once(child, "close").then(([status, signal]) => ({ status, signal, ...output })) };
}

export const minispark = (args, options) => start(args, options).finished;

/** As minispark(), for a command that must succeed. */
export async function succeed(args, options) {
  const result = await minispark(args, options);
  if (result.status !== 0)
    throw new Error(`minispark ${args.join(" ")} gave status ${result.status}:\n${result.stderr}`);
  return result;
}
