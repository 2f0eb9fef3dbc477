// What users' code logs in a task. Each line goes to the executor's standard error at once, under the name of
// its task, and the start of it all goes to the client when the task ends.
import { Console } from "node:console";
import { Writable } from "node:stream";
import type { TaskReport } from "../engine/operators/task-context.js";
import { standardErrorIdentity } from "../engine/script/standard-error.js";
import { notesOf } from "../engine/script/tally.js";

const MAX_SENT_CHARACTERS = 16_384;

export class TaskLog {
  private prefix = "";
  private text = "";

  /** Takes over the console of this process. */
  constructor(private readonly executor: string) {
    const stream = new Writable({
      decodeStrings: false,
      write: (chunk: string, _, done) => {
        this.add(chunk.replace(/^(?=[^])/gm, this.prefix));
        done();
      },
    });
    Object.assign(console, new Console(stream));
  }

  begin(stage: number, partition: number | undefined): void {
    this.prefix = `[executor ${this.executor}, stage ${stage}${partition === undefined ? "" : `, partition ${partition}`}] `;
    this.text = "";
  }

  end(report: TaskReport): void {
    if (this.text) notesOf(report).log = { text: this.text, shownOn: standardErrorIdentity() };
  }

  private add(lines: string): void {
    process.stderr.write(lines);
    if (this.text.length > MAX_SENT_CHARACTERS) return;
    this.text += lines.slice(0, MAX_SENT_CHARACTERS);
    if (this.text.length >= MAX_SENT_CHARACTERS)
      this.text += `\n${this.prefix}The rest of this task's output is in "minispark cluster logs".\n`;
  }
}
