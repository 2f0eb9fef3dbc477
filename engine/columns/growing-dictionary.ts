// A dictionary that lasts from batch to batch and only gains entries, so what is known of a code stays true.
// Words have a long tail: with a dictionary for each batch, a grouping would hash one word in eight again.
import { bug } from "../errors.js";
import { Workspace } from "../kernels/workspace.js";
import { withRoom } from "./builder.js";
import { type BytesColumn, bytesColumn } from "./column.js";
import { codedColumn, type Pieces, SLOT_BYTES } from "./dictionary.js";

const [MIN_ENTRY_BITS, MAX_ENTRY_BITS] = [8, 17];
const MAX_BYTES = 4 << 20;
/** WebAssembly memory never shrinks, so a workspace that a batch has taken past this is let go. */
const MAX_KEPT_BYTES = 64 << 20;

const growing = new WeakSet<ArrayBufferLike>();

/** Whether every view of these offsets' buffer belongs to one dictionary, at different ages. */
export const isGrowing = (offsets: Int32Array): boolean => growing.has(offsets.buffer);

/** The kernel's side of a dictionary. A process has one, since nothing says when a loop has seen its last batch. */
class Table {
  readonly workspace = Workspace.borrow();
  readonly slots = this.workspace.allocate((2 * SLOT_BYTES) << MAX_ENTRY_BITS);
  readonly offsets = this.workspace.allocate((4 << MAX_ENTRY_BITS) + 4);
  readonly bytes = this.workspace.allocate(MAX_BYTES);
  readonly scratch = this.workspace.top;
  owner: object | undefined;
}

let shared: Table | undefined;

/** It starts afresh when it is full, and when another has been used since its last batch. */
export class GrowingDictionary {
  private bits = MIN_ENTRY_BITS;
  private entries = 0;
  private offsets = new Int32Array(0);
  private bytes = new Uint8Array(0);

  /** The column of the pieces that `place` puts in the workspace. */
  encode(place: (workspace: Workspace) => Pieces): BytesColumn {
    const table = (shared ??= new Table());
    const { workspace } = table;
    workspace.top = table.scratch;
    const pieces = place(workspace);
    let column = table.owner === this ? this.add(table, pieces) : undefined;
    if (!column) {
      this.restart(table, pieces.count);
      column = this.add(table, pieces) ?? codedColumn(workspace, pieces, pieces.count);
    }
    if (workspace.top > MAX_KEPT_BYTES) shared = undefined;
    return column ?? bug("A piece got no code");
  }

  private restart(table: Table, count: number): void {
    this.bits = Math.min(MAX_ENTRY_BITS, Math.max(MIN_ENTRY_BITS, 33 - Math.clz32(Math.max(count, this.entries))));
    this.entries = 0;
    this.offsets = new Int32Array((1 << this.bits) + 1);
    this.bytes = new Uint8Array(0);
    growing.add(this.offsets.buffer);
    table.workspace.bytes.fill(0, table.slots, table.slots + ((2 * SLOT_BYTES) << this.bits));
    table.owner = this;
  }

  /** Undefined when the new entries do not fit. */
  private add(table: Table, { base, starts, ends, count }: Pieces): BytesColumn | undefined {
    const { workspace, slots, offsets, bytes } = table;
    const [known, codes] = [this.entries, workspace.allocate(4 * count)];
    const dictionary = workspace.put(
      Int32Array.of(slots, this.bits + 1, offsets, bytes, known, 1 << this.bits, MAX_BYTES),
    );
    const entries = workspace.kernels.codePieces(dictionary, base, starts, ends, count, codes);
    if (entries < 0) return (table.owner = undefined);
    this.entries = entries;
    this.offsets.set(workspace.words.subarray((offsets >> 2) + known, (offsets >> 2) + entries + 1), known);
    const [from, to] = [this.offsets[known], this.offsets[entries]];
    this.bytes = withRoom(this.bytes, to);
    this.bytes.set(workspace.bytes.subarray(bytes + from, bytes + to), from);
    const own = workspace.copyWords(codes, count);
    return bytesColumn(this.offsets.subarray(0, entries + 1), this.bytes.subarray(0, to), own, null);
  }
}
