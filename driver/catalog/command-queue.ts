// Runs a session's statements once each and in order, and sees to it that no failure goes unheard.
//
// A statement that fails while nobody awaits it is like an exception on its way up: the statements
// after it do not run, until something that is awaited has thrown the error.
import { toFailure } from "../../engine/errors.js";

export interface Ticket {
  /** Waits for the statement, and takes charge of its error. */
  wait(): Promise<void>;
}

interface Failed {
  error: unknown;
  heard: boolean;
}

export class CommandQueue {
  private tail: Promise<unknown> = Promise.resolve();
  private open = 0;
  private failed: Failed | undefined;

  /** Whether a statement could run this instant without passing another. */
  get isIdle(): boolean {
    return this.open === 0 && !this.unheard;
  }

  /** `onFailure` hears the statement's own error, or the earlier one that kept it from running. */
  submit(work: () => unknown, onFailure: (error: unknown) => void = () => {}): Ticket {
    let awaited = false;
    const outcome = this.enqueue(async (): Promise<Failed | undefined> => {
      let failed = this.unheard;
      try {
        if (!failed) await work();
      } catch (error) {
        this.failed = failed = { error, heard: false };
        process.once("exit", this.reportAtExit);
      }
      if (failed) onFailure(failed.error);
      if (failed && awaited) this.hear(failed);
      return failed;
    });
    return {
      wait: async () => {
        awaited = true;
        const failed = await outcome;
        if (failed) throw this.hear(failed);
      },
    };
  }

  /** Runs `step` between the statements before it and those after, whatever becomes of them. It must not throw. */
  enqueue<T>(step: () => T | Promise<T>): Promise<T> {
    this.open++;
    return (this.tail = this.tail.then(step).finally(() => this.open--)) as Promise<T>;
  }

  /** Waits for the statements so far, and throws the error that nobody has heard, if there is one. */
  async drain(): Promise<void> {
    if (this.isIdle) return;
    const failed = await this.enqueue(() => {
      const { unheard } = this;
      if (unheard) this.hear(unheard);
      return unheard;
    });
    if (failed) throw failed.error;
  }

  private get unheard(): Failed | undefined {
    return this.failed?.heard ? undefined : this.failed;
  }

  private hear(failed: Failed): unknown {
    failed.heard = true;
    if (failed === this.failed) process.off("exit", this.reportAtExit);
    return failed.error;
  }

  private readonly reportAtExit = (): void => {
    console.error(`Error: a statement that was never awaited failed. ${toFailure(this.failed?.error).message}`);
    process.exitCode ||= 1;
  };
}
