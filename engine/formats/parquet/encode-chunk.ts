// Encodes what a leaf has collected as one column chunk: its pages, and its entry in the footer.
import type { Workspace } from "../../kernels/workspace.js";
import { isFloating, isIntegral } from "../../types/data-type.js";
import { Codec, Encoding, PageType, Physical } from "./codes.js";
import { type Leaf, type Mark, START } from "./leaf.js";
import { type Struct, toThrift } from "./thrift.js";

/** Half of the kernel's slots. */
const MAX_ENTRIES = 1 << 15;
const MAX_DICTIONARY_BYTES = 1 << 20;

export interface Chunk {
  bytes: Buffer;
  /** Its size without compression. */
  plainBytes: number;
  /** Its ColumnChunk. */
  entry: Struct;
}

interface Dictionary {
  start: number;
  end: number;
  entries: number;
  /** Two bytes for each value of the chunk. */
  codes: number;
}

const bitWidth = (greatest: number): number => 32 - Math.clz32(greatest);

const plainBytes = ({ size }: Leaf, from: Mark, to: Mark): number =>
  to.bytes - from.bytes + (size === 0 ? 4 * (to.values - from.values) : 0);

/** Writes the values between two marks at `at` in the plain encoding, and gives their end. */
function putPlain(workspace: Workspace, leaf: Leaf, from: Mark, to: Mark, at: number): number {
  const [bytes, count] = [leaf.bytes.subarray(from.bytes, to.bytes), to.values - from.values];
  if (leaf.physical === Physical.Boolean) return workspace.kernels.packBits(workspace.put(bytes), count, 1, 1, at);
  if (leaf.size === 0) {
    const lengths = workspace.put(leaf.lengths.subarray(from.values, to.values));
    return workspace.kernels.joinByteArrays(workspace.put(bytes), lengths, count, at);
  }
  workspace.bytes.set(bytes, at);
  return at + bytes.length;
}

/** Undefined when too many values differ, which for ids and prose shows early. */
function buildDictionary(workspace: Workspace, leaf: Leaf): Dictionary | undefined {
  const maxEntries = Math.min(MAX_ENTRIES, leaf.end.values >> 1);
  if (maxEntries === 0) return undefined;
  const [slots, starts] = [workspace.allocateFilled(MAX_ENTRIES * 4, 0), workspace.allocate(maxEntries * 4 + 4)];
  const [start, codes] = [workspace.allocate(MAX_DICTIONARY_BYTES), workspace.allocate(leaf.end.values * 2)];
  workspace.words[starts >> 2] = 0;
  const { top } = workspace;
  let [entries, from] = [0, START];
  for (const to of leaf.pages) {
    const values = workspace.allocate(plainBytes(leaf, from, to));
    putPlain(workspace, leaf, from, to, values);
    entries = workspace.kernels.codeValues(
      values,
      to.values - from.values,
      leaf.size,
      slots,
      starts,
      start,
      entries,
      maxEntries,
      MAX_DICTIONARY_BYTES,
      codes + from.values * 2,
    );
    workspace.top = top;
    if (entries < 0) return undefined;
    from = to;
  }
  return { start, end: start + workspace.words[(starts >> 2) + entries], entries, codes };
}

function putLevels(workspace: Workspace, levels: Uint8Array, greatest: number, at: number): number {
  if (greatest === 0) return at;
  const end = workspace.kernels.packRuns(workspace.put(levels), levels.length, 1, bitWidth(greatest), at + 4);
  new DataView(workspace.bytes.buffer).setUint32(at, end - at - 4, true);
  return end;
}

/** The least and greatest string would cost a third of a column's time, and seldom let a reader skip anything. */
function statisticsOf(workspace: Workspace, leaf: Leaf): Struct {
  const { size, type, end } = leaf;
  const nulls = { 3: BigInt(end.slots - end.values) };
  if ((size !== 4 && size !== 8) || end.values === 0 || leaf.maxRepetition > 0) return nulls;
  const [values, bounds] = [workspace.put(leaf.bytes.subarray(0, end.bytes)), workspace.allocate(16)];
  if (!workspace.kernels.findBounds(values, end.values, size, isFloating(type), bounds)) return nulls;
  return { ...nulls, 5: workspace.copyBytes(bounds + 8, size), 6: workspace.copyBytes(bounds, size) };
}

/** The pages of a chunk, each compressed and behind its header. */
class Pages {
  readonly pieces: Uint8Array[] = [];
  storedBytes = 0;
  plainBytes = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly codec: number,
  ) {}

  add(header: Struct, start: number, end: number): void {
    const { workspace } = this;
    const size = end - start;
    if (this.codec === Codec.SNAPPY) {
      const to = workspace.allocate(32 + size + Math.ceil(size / 6));
      [start, end] = [to, workspace.kernels.packSnappy(start, size, to)];
    }
    const head = toThrift({ ...header, 2: size, 3: end - start });
    this.pieces.push(head, workspace.copyBytes(start, end - start));
    this.storedBytes += head.length + end - start;
    this.plainBytes += head.length + size;
  }
}

/** `position` is where in the file the chunk will lie. */
export function encodeChunk(workspace: Workspace, leaf: Leaf, codec: number, position: number): Chunk {
  const { kernels } = workspace;
  // Deltas pack ids and small numbers as well as a dictionary does, in half the time.
  const inDeltas = isIntegral(leaf.type) && leaf.end.values > 0;
  const dictionary = inDeltas || leaf.physical === Physical.Boolean ? undefined : buildDictionary(workspace, leaf);
  const encoding = inDeltas ? Encoding.Deltas : dictionary ? Encoding.Dictionary : Encoding.Plain;

  const putValues = (from: Mark, to: Mark, at: number): number => {
    const count = to.values - from.values;
    if (inDeltas)
      return kernels.packDeltas(workspace.put(leaf.bytes.subarray(from.bytes, to.bytes)), count, leaf.size, at);
    if (!dictionary) return putPlain(workspace, leaf, from, to, at);
    const width = (workspace.bytes[at] = Math.max(1, bitWidth(dictionary.entries - 1)));
    return kernels.packRuns(dictionary.codes + from.values * 2, count, 2, width, at + 1);
  };

  const pages = new Pages(workspace, codec);
  const { top } = workspace;
  if (dictionary) {
    const header = { 1: PageType.Dictionary, 7: { 1: dictionary.entries, 2: Encoding.Plain } };
    pages.add(header, dictionary.start, dictionary.end);
  }
  const dataPosition = position + pages.storedBytes;
  let from = START;
  for (const to of leaf.pages) {
    workspace.top = top;
    const slots = to.slots - from.slots;
    // Two levels and the headers of runs or deltas take less than four bytes a slot, apart from a last short block.
    const start = workspace.allocate(plainBytes(leaf, from, to) + 4 * slots + 2048);
    let end = putLevels(workspace, leaf.repetitions.subarray(from.slots, to.slots), leaf.maxRepetition, start);
    end = putLevels(workspace, leaf.definitions.subarray(from.slots, to.slots), leaf.maxDefinition, end);
    const header = { 1: PageType.Data, 5: { 1: slots, 2: encoding, 3: Encoding.Runs, 4: Encoding.Runs } };
    pages.add(header, start, putValues(from, to, end));
    from = to;
  }
  workspace.top = top;
  const metadata = {
    1: leaf.physical,
    2: dictionary ? [Encoding.Plain, Encoding.Runs, encoding] : [Encoding.Runs, encoding],
    3: leaf.path,
    4: codec,
    5: BigInt(leaf.end.slots),
    6: BigInt(pages.plainBytes),
    7: BigInt(pages.storedBytes),
    9: BigInt(dataPosition),
    11: dictionary && BigInt(position),
    12: statisticsOf(workspace, leaf),
  };
  return { bytes: Buffer.concat(pages.pieces), plainBytes: pages.plainBytes, entry: { 2: 0n, 3: metadata } };
}
