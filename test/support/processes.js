// Looks at real processes, through Linux's /proc.
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";

export const hasProc = existsSync("/proc/self/environ");

function attempt(read, fallback) {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** The live processes that inherited the environment variable `name=value`. */
export function processesWith(name, value) {
  const inherited = (pid) =>
    attempt(() => readFileSync(`/proc/${pid}/environ`, "latin1"), "")
      .split("\0")
      .includes(`${name}=${value}`);
  return readdirSync("/proc")
    .filter((entry) => /^\d+$/.test(entry) && inherited(entry))
    .map(Number);
}

/** The addresses, as /proc writes them, on which a process listens for TCP. */
export function listeningAddresses(pid) {
  const own = readdirSync(`/proc/${pid}/fd`).map((fd) => attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`), ""));
  const sockets = ["tcp", "tcp6"].flatMap((table) =>
    attempt(() => readFileSync(`/proc/net/${table}`, "latin1"), "")
      .trim()
      .split("\n")
      .slice(1),
  );
  return sockets
    .map((line) => line.trim().split(/\s+/))
    .filter((cells) => cells[3] === "0A" && own.includes(`socket:[${cells[9]}]`))
    .map((cells) => cells[1].split(":")[0]);
}
