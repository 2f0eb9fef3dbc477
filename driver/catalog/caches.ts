// Which plans a session has cached, and whether what they read has changed since.
import { newPlan } from "../api/context.js";

export class Caches {
  /** By plan id: the signature of the tables and views that the plan read when it was last sent. */
  private readonly marked = new Map<number, string | undefined>();
  private readonly tableIds = new Map<string, number>();

  /** `keepOnly` has the driver free every cache but those. */
  constructor(private readonly keepOnly: (ids: number[]) => Promise<void>) {}

  get ids(): number[] {
    return [...this.marked.keys()];
  }

  /** The id that the plan of a catalog entry always has, so that it can be cached like any other. */
  idOf(fullName: string): number {
    const id = this.tableIds.get(fullName) ?? newPlan({ kind: "table", name: [] }).id;
    this.tableIds.set(fullName, id);
    return id;
  }

  has(id: number): boolean {
    return this.marked.has(id);
  }

  add(id: number): void {
    if (!this.marked.has(id)) this.marked.set(id, undefined);
  }

  async remove(ids: number[]): Promise<void> {
    if (ids.filter((id) => this.marked.delete(id)).length > 0) await this.keepOnly(this.ids);
  }

  /** Empties the caches that stay marked but no longer hold what their plans give. The next job fills them again. */
  async refresh(signatures: [id: number, signature: string][]): Promise<void> {
    const stale = signatures.filter(([id, now]) => (this.marked.get(id) ?? now) !== now).map(([id]) => id);
    if (stale.length > 0) await this.keepOnly(this.ids.filter((id) => !stale.includes(id)));
    for (const [id, signature] of signatures) if (this.marked.has(id)) this.marked.set(id, signature);
  }
}
