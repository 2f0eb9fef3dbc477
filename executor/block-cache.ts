// The partitions that this executor has cached. They stay in memory up to a budget; batches past it go to disk.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { type Batch, batchBytes, type Batches } from "../engine/columns/column.js";
import { compact } from "../engine/columns/take.js";
import { BatchFileWriter, readSegment } from "../engine/operators/batch-file.js";
import type { BlockStore } from "../engine/operators/task-context.js";
import type { Segment } from "../engine/plan/physical.js";

interface Block {
  pieces: (Batch | Segment)[];
  memoryBytes: number;
  file: BatchFileWriter;
}

export class BlockCache implements BlockStore {
  private readonly blocks = new Map<string, Block>();
  /** Caches that were released while a cancelled task may still be filling them. */
  private readonly releasedWhileFilling = new Set<string>();
  private readonly filling = new Set<string>();
  private usedBytes = 0;
  private files = 0;

  constructor(
    private readonly budgetBytes: number,
    private readonly folder: string,
  ) {}

  get(id: string): Iterable<Batch> | undefined {
    const block = this.blocks.get(id);
    return block && this.read(id, block);
  }

  async put(id: string, batches: Batches): Promise<Iterable<Batch>> {
    const block: Block = {
      pieces: [],
      memoryBytes: 0,
      file: new BatchFileWriter(join(this.folder, `block-${this.files++}`)),
    };
    this.filling.add(id);
    this.blocks.delete(id);
    try {
      for await (const batch of batches) this.add(block, compact(batch));
    } catch (error) {
      this.free(block);
      throw error;
    } finally {
      block.file.close();
      this.filling.delete(id);
    }
    if (this.releasedWhileFilling.delete(id)) this.free(block);
    else this.blocks.set(id, block);
    return this.read(id, block);
  }

  release(cacheId: number): void {
    const prefix = `${cacheId}/`;
    for (const id of this.filling) if (id.startsWith(prefix)) this.releasedWhileFilling.add(id);
    for (const id of this.blocks.keys()) if (id.startsWith(prefix)) this.drop(id);
  }

  private add(block: Block, batch: Batch): void {
    const bytes = batchBytes(batch);
    if (this.usedBytes + bytes > this.budgetBytes) block.pieces.push(block.file.append(batch));
    else {
      block.pieces.push(batch);
      block.memoryBytes += bytes;
      this.usedBytes += bytes;
    }
  }

  private *read(id: string, { pieces }: Block): Generator<Batch> {
    for (const piece of pieces) {
      let batch: Batch;
      try {
        batch = "columns" in piece ? piece : readSegment(piece);
      } catch (error) {
        // The retry then computes the block again.
        this.drop(id);
        throw error;
      }
      yield batch;
    }
  }

  private drop(id: string): void {
    const block = this.blocks.get(id);
    if (block) this.free(block);
    this.blocks.delete(id);
  }

  private free(block: Block): void {
    this.usedBytes -= block.memoryBytes;
    if (block.file.length > 0) rmSync(block.file.path, { force: true });
  }
}
