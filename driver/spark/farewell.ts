// A Spark server keeps running what a client leaves behind. So a process that ends without stopping its session says so first.
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export class Farewell {
  private busy = 0;

  constructor(private readonly leave: () => Promise<void>) {
    process.once("beforeExit", this.atExit);
  }

  /** Signals are heard only while Spark works, since a listener keeps Ctrl-C from ending a program that is stuck in a loop. */
  async during<T>(work: Promise<T>): Promise<T> {
    if (this.busy++ === 0) for (const signal of SIGNALS) process.on(signal, this.atSignal);
    try {
      return await work;
    } finally {
      if (--this.busy === 0) this.stopListening();
    }
  }

  end(): void {
    process.off("beforeExit", this.atExit);
  }

  private stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, this.atSignal);
  }

  private readonly atExit = (): void => void this.leave().catch(() => {});

  private readonly atSignal = (signal: NodeJS.Signals): void => {
    // A program that listens too decides by itself what ends.
    if (process.listenerCount(signal) > 1) return;
    this.stopListening();
    void this.leave().finally(() => process.kill(process.pid, signal));
  };
}
