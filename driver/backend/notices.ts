// What a session shows on standard error while it works: warnings, and a progress bar that makes way for them.
import type { Conf } from "../../engine/settings.js";
import { ProgressBar } from "./progress-bar.js";

const WARNINGS_REMEMBERED = 1000;

export class Notices {
  readonly bar: ProgressBar | undefined;
  private readonly warned = new Set<string>();

  /** `onLong` is called once, when the bar has been shown for some seconds in all. */
  constructor(conf: Conf, onLong?: () => void) {
    const showsProgress = (conf["spark.ui.showConsoleProgress"] ?? String(process.stderr.isTTY)) === "true";
    this.bar = showsProgress ? new ProgressBar(process.stderr, onLong) : undefined;
  }

  /** A file that is read twice gives the same warning twice, and once is enough. */
  warn(message: string): void {
    if (this.warned.has(message)) return;
    // A stream may warn for as long as it runs.
    if (this.warned.size >= WARNINGS_REMEMBERED) this.warned.clear();
    this.warned.add(message);
    // A warning may quote a file, whose control characters must not steer the terminal.
    this.print(`Warning: ${message.replace(/(?!\n)\p{Cc}/gu, " ")}`);
  }

  print(line: string): void {
    this.bar?.clear();
    console.error(line);
  }
}
