// One line on a terminal that follows the running stage, drawn from the driver's events.
import type { JobEvent } from "../scheduler/events.js";

/** Quick stages never show, so the line does not flicker. */
const DELAY_MILLIS = 300;
const REDRAW_MILLIS = 100;
const BAR_WIDTH = 24;
const LONG_MILLIS = 5000;

export interface Terminal {
  columns?: number;
  write(text: string): unknown;
}

interface StageProgress {
  name: string;
  tasks: number;
  done: number;
  rows: number;
}

export class ProgressBar {
  private readonly stages = new Map<number, StageProgress>();
  private latest: StageProgress | undefined;
  private timer: NodeJS.Timeout | undefined;
  private commands = 0;
  private started = 0;
  private visible = false;
  private draws = 0;

  /** `onLong` is called once, when the session has kept its user waiting for some seconds in all. */
  constructor(
    private readonly terminal: Terminal,
    private readonly onLong = (): void => {},
  ) {}

  /** The bar lives from the start of the first open command to the end of the last. */
  begin(): void {
    if (this.commands++ > 0) return;
    this.started = Date.now();
    this.timer = setInterval(() => this.draw(), REDRAW_MILLIS).unref();
  }

  end(): void {
    if (--this.commands > 0) return;
    clearInterval(this.timer);
    this.stages.clear();
    this.latest = undefined;
    this.clear();
  }

  hear(event: JobEvent): void {
    if (event.kind === "stageStart") this.stages.set(event.stageId, (this.latest = { ...event, rows: 0 }));
    if (event.kind === "stageEnd") this.stages.delete(event.stageId);
    const stage = event.kind === "taskEnd" && !event.error ? this.stages.get(event.stageId) : undefined;
    if (!stage || event.kind !== "taskEnd") return;
    this.latest = stage;
    stage.done++;
    stage.rows += Math.max(event.metrics?.rowsRead ?? 0, event.metrics?.rowsOut ?? 0);
  }

  /** For a backend that reports whole stages rather than tasks. */
  show(stage: StageProgress): void {
    this.latest = stage;
  }

  /** Makes way for other output. */
  clear(): void {
    if (this.visible) this.terminal.write("\r\x1b[K");
    this.visible = false;
  }

  private draw(): void {
    if (++this.draws === LONG_MILLIS / REDRAW_MILLIS) this.onLong();
    const elapsed = Date.now() - this.started;
    if (!this.latest || elapsed < DELAY_MILLIS) return;
    const { name, tasks, done, rows } = this.latest;
    const bar = "=".repeat(Math.round((BAR_WIDTH * done) / tasks)).padEnd(BAR_WIDTH);
    const line = `[${bar}] ${done}/${tasks} ${(elapsed / 1000).toFixed(1)}s ${name}${rows > 0 ? `, ${rows.toLocaleString("en-US")} rows` : ""}`;
    this.terminal.write(`\r${line.slice(0, (this.terminal.columns || 80) - 1)}\x1b[K`);
    this.visible = true;
  }
}
