// Executors are processes that run the built package, so the tests start by building it.
import { execFileSync } from "node:child_process";

export default function build() {
  if (!process.env.MINISPARK_SKIP_BUILD)
    execFileSync(process.execPath, ["build.js", "--no-types"], { stdio: "inherit" });
}
