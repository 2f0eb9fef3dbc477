// Runs a tree of operators on one split, as a stream of batches. No operator gives an empty batch.
import { compileMap } from "../codegen/map-loop.js";
import { type Batch, type Batches, wideColumn } from "../columns/column.js";
import { withDictionaries } from "../columns/dictionary.js";
import { sliceRows } from "../columns/take.js";
import { bug } from "../errors.js";
import type { Reservation } from "../memory/reservation.js";
import { prepareTransform } from "../ml/run-transform.js";
import { blockId, type CacheOperator, type Operator, type Side, type Split } from "../plan/physical.js";
import { reference } from "../plan/typed.js";
import { runScript } from "../script/run-script.js";
import { storeExact } from "../values/exact.js";
import { aggregate } from "./aggregate.js";
import { gathered, sliced } from "../columns/regroup.js";
import { deduplicate } from "./deduplicate.js";
import { generate } from "./generate.js";
import { join } from "./join.js";
import { screened } from "./rank-screen.js";
import { scan } from "./scan.js";
import { shuffleRead } from "./shuffle-read.js";
import { sort } from "./sort.js";
import { readStored, tap } from "./state.js";
import type { TaskContext } from "./task-context.js";
import { window } from "./window.js";

const GATHER_BYTES = 1 << 20;

function expectSplit<K extends Split["kind"]>(split: Split, kind: K): Extract<Split, { kind: K }> {
  return split.kind === kind
    ? (split as Extract<Split, { kind: K }>)
    : bug(`Expected a ${kind} split, got a ${split.kind} one`);
}

async function* mapped(input: Batches, change: (batch: Batch) => Batch, context: TaskContext): AsyncGenerator<Batch> {
  for await (const batch of input) {
    await context.breathe();
    const changed = change(batch);
    if (changed.length > 0) yield changed;
  }
}

function* range(start: number, count: number, step: number, batchRows: number): Generator<Batch> {
  for (let done = 0; done < count; done += batchRows) {
    const length = Math.min(batchRows, count - done);
    const words = new Int32Array(length * 2);
    for (let row = 0; row < length; row++) storeExact(words, row * 2, 2, start + (done + row) * step);
    yield { length, columns: [wideColumn(words, 2, null)] };
  }
}

async function* limit(input: Batches, count: number): AsyncGenerator<Batch> {
  if (count === 0) return;
  for await (const batch of input) {
    yield sliceRows(batch, 0, count);
    if ((count -= batch.length) <= 0) return;
  }
}

async function* cached(
  { child, cacheId, columns, transient, storage = "both" }: CacheOperator,
  split: Split,
  context: TaskContext,
): AsyncGenerator<Batch> {
  const { blocks, report } = context;
  const [id, keeping] = [blockId(cacheId, split.index), transient ? "once" : storage] as const;
  let batches: Batches | undefined = blocks.get(id);
  report.metrics[batches ? "cacheHits" : "cacheMisses"]++;
  if (!batches) {
    const plain = runOperator(child, expectSplit(split, "cache").child, context);
    const computed = transient ? plain : mapped(plain, withDictionaries, context);
    const mayUseDisk = keeping === "disk" || keeping === "both";
    batches = mayUseDisk ? await blocks.put(id, computed, keeping) : blocks.hold(id, computed, keeping);
    report.blocks.push(id);
  }
  yield* mapped(batches, (batch) => ({ length: batch.length, columns: columns.map((i) => batch.columns[i]) }), context);
}

async function* expand(input: Batches, projections: ((batch: Batch) => Batch)[]): AsyncGenerator<Batch> {
  for await (const batch of input) for (const project of projections) yield project(batch);
}

async function* inTurn(operator: Operator, splits: Split[], context: TaskContext): AsyncGenerator<Batch> {
  for (const split of splits) yield* runOperator(operator, split, context);
}

export function runOperator(operator: Operator, split: Split, context: TaskContext): Batches {
  const start = (): Batches => startOperator(operator, split, context);
  return context.meter ? context.meter.measure(operator, start) : start();
}

function startOperator(operator: Operator, split: Split, context: TaskContext): Batches {
  const { batchRows } = context.settings;
  const input = (child: Operator): Batches => runOperator(child, split, context);
  const breathing = (batches: Batches): Batches => mapped(batches, (batch) => batch, context);
  const reserving = (run: (reservation: Reservation) => AsyncIterable<Batch>): Batches =>
    context.memory.reserving(operator, run);
  switch (operator.kind) {
    case "scan":
      return scan(operator, expectSplit(split, "parts").parts, context);
    case "local":
      return sliced(expectSplit(split, "batch").batch, batchRows);
    case "range": {
      const { start, count } = expectSplit(split, "range");
      return breathing(range(start, count, operator.step, batchRows));
    }
    case "shuffleRead":
      return breathing(
        gathered(shuffleRead(expectSplit(split, "segments").segments, context), batchRows / 2, GATHER_BYTES),
      );
    case "cache":
      return cached(operator, split, context);
    case "map":
      return mapped(
        input(operator.child),
        compileMap(operator.child.output, operator.steps, operator.output.map(reference), split.index),
        context,
      );
    case "aggregate":
      return reserving((memory) => aggregate(operator, input(operator.child), split, memory, context));
    case "deduplicate":
      return reserving((memory) => deduplicate(operator, input(operator.child), split, memory, context));
    case "sort": {
      const { child, output, keys, limit: count = Infinity } = operator;
      const rows = (): Batches =>
        count < Infinity && keys.length > 0 ? screened(input(child), output, keys[0], count) : input(child);
      return reserving((memory) => sort(rows(), keys, count, memory, context));
    }
    case "limit":
      return limit(input(operator.child), operator.count);
    case "apply": {
      const transform = context.shared(operator, () => prepareTransform(operator.transform));
      const add = ({ length, columns }: Batch): Batch => ({
        length,
        columns: [...columns, transform.run(columns[operator.input])],
      });
      return mapped(input(operator.child), add, context);
    }
    case "join": {
      const pair = expectSplit(split, "pair");
      const [left, right] = operator.children;
      const open = (side: Side): Batches => runOperator(side === "left" ? left : right, pair[side], context);
      return reserving((memory) => join(operator, pair.build, open, split.index, memory, context));
    }
    case "window":
      return breathing(reserving((memory) => window(operator, input(operator.child), memory, context)));
    case "generate":
      return breathing(generate(operator, input(operator.child), batchRows));
    case "expand":
      return expand(
        input(operator.child),
        operator.projections.map((projection) => compileMap(operator.child.output, [], projection, split.index)),
      );
    case "union": {
      const { side, child } = expectSplit(split, "branch");
      return runOperator(operator.children[side], child, context);
    }
    case "script": {
      const { child, script, output } = operator;
      return runScript(
        script,
        { batches: input(child), from: child.output, to: output, partition: split.index },
        () => context.memory.reserve(operator),
        context,
      );
    }
    case "stored":
      return breathing(readStored(expectSplit(split, "segments").segments, operator.output));
    case "tap":
      return tap(operator, input(operator.child), split.index, context);
    case "coalesce":
      return inTurn(operator.child, expectSplit(split, "many").children, context);
  }
}
