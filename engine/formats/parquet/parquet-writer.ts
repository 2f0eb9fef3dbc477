// Writes one Parquet file, plain or with Snappy, a row group at a time.
import { createRequire } from "node:module";
import { join } from "node:path";
import { type Batches, structColumn } from "../../columns/column.js";
import { cut } from "../../columns/regroup.js";
import { Workspace } from "../../kernels/workspace.js";
import type { WriteTarget } from "../format.js";
import { writePart } from "../part-file.js";
import { MAGIC } from "./codes.js";
import { encodeChunk } from "./encode-chunk.js";
import { shredderOf } from "./shred.js";
import { type Struct, toThrift } from "./thrift.js";

/** A row group is held in memory until it is complete. */
const ROW_GROUP_ROWS = 1 << 17;
const ROW_GROUP_BYTES = 32 << 20;
/** A page holds whole batches, so large ones are cut first. */
const BATCH_ROWS = 1 << 15;
const BATCH_BYTES = 4 << 20;

/** In the form that Spark's reader parses; it warns of any other. */
function createdBy(): string {
  const require = createRequire(import.meta.url);
  const manifest = require(join(require.resolve("#dist/kernels.wasm"), "../../package.json")) as { version: string };
  return `minispark version ${manifest.version}`;
}

export async function writeParquet({ path, fields }: WriteTarget, batches: Batches, codec: number): Promise<void> {
  const shredder = shredderOf(fields);
  const { elements, leaves } = shredder;
  await writePart(path, async (write) => {
    const groups: Struct[] = [];
    let [position, rows, written] = [MAGIC.length, 0, 0];
    const writeGroup = async (): Promise<void> => {
      const [start, entries] = [position, [] as Struct[]];
      let plainBytes = 0;
      for (const leaf of leaves) {
        const chunk = Workspace.with((workspace) => encodeChunk(workspace, leaf, codec, position));
        leaf.clear();
        await write(chunk.bytes);
        entries.push(chunk.entry);
        position += chunk.bytes.length;
        plainBytes += chunk.plainBytes;
      }
      groups.push({
        1: entries,
        2: BigInt(plainBytes),
        3: BigInt(rows),
        5: BigInt(start),
        6: BigInt(position - start),
      });
      [written, rows] = [written + rows, 0];
    };

    await write(Buffer.from(MAGIC));
    for await (const batch of batches) {
      for (const { length, columns } of cut(batch, BATCH_ROWS, BATCH_BYTES)) {
        shredder.add(structColumn(length, columns, null), { count: length, rows: null, repetitions: null });
        rows += length;
        const weight = leaves.reduce((sum, leaf) => sum + leaf.weight, 0);
        if (rows >= ROW_GROUP_ROWS || weight >= ROW_GROUP_BYTES) await writeGroup();
      }
    }
    if (rows > 0) await writeGroup();

    // Readers trust the bounds of a column only if the footer says that they follow the order of its type.
    const orders = leaves.map(() => ({ 1: {} }));
    const footer = toThrift({ 1: 1, 2: elements, 3: BigInt(written), 4: groups, 6: createdBy(), 7: orders });
    const length = Buffer.alloc(4);
    length.writeUInt32LE(footer.length);
    await write(Buffer.concat([footer, length, Buffer.from(MAGIC)]));
  });
}
