// Hash aggregation. Groups come out in the order in which they were first seen.
//
// When the table is full, its groups are saved to disk in buckets, and the rows still to come follow them.
// Each bucket then loads its groups and goes on where they left off. No states are merged on the way, so
// every result is the one that memory gives, to the last bit. A group's first position restores the order.
import { type AggregateLoop, compileAggregate, slotsOf } from "../codegen/aggregate-loop.js";
import { expressionsIn, hasColumnForm } from "../codegen/column-forms.js";
import { compileKeyNumbers } from "../codegen/key-loop.js";
import { compileMap } from "../codegen/map-loop.js";
import { type Batch, type Batches, nestedValues } from "../columns/column.js";
import { isStateful } from "../functions/registry.js";
import type { Reservation } from "../memory/reservation.js";
import { Run } from "../memory/spill-file.js";
import type { AggregateOperator, Split } from "../plan/physical.js";
import { type Attribute, namesNoColumn, newAttribute, reference, type Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { field } from "../types/data-type.js";
import { GroupTable } from "./group-table.js";
import { ascending, firstColumns, mergeRuns, POSITION, withPositions } from "./merge-runs.js";
import { expectedKeys, isPartialFull, MergeTrial } from "./partial-tables.js";
import { FAN_OUT, SpillBuckets } from "./spill-buckets.js";
import type { TaskContext } from "./task-context.js";

/** The same aggregation over rows in which every key and argument is a column, the keys first; and those columns. */
function overColumns({ keys, calls, merging }: AggregateLoop): [AggregateLoop, Typed[]] {
  const [input, expressions] = [[] as Attribute[], [] as Typed[]];
  const column = (expression: Typed): Attribute => {
    expressions.push(expression);
    input.push(newAttribute(field("", expression.type, expression.nullable)));
    return input[input.length - 1];
  };
  const argument = (arg: Typed): Typed => (namesNoColumn(arg) && !isStateful(arg) ? arg : reference(column(arg)));
  const loop = {
    input,
    steps: [],
    keys: keys.map((key) => reference(column(key))),
    calls: merging ? calls : calls.map((call) => ({ ...call, args: call.args.map(argument) })),
    merging: merging?.map((states) => states.map((state) => column(reference(state)))),
  };
  return [loop, expressions];
}

/** `loop` over rows that end with their position, and with one more call, which gives the first of each group. */
function positioned({ input, keys, calls, merging }: AggregateLoop, mode: Mode): AggregateLoop {
  return {
    input: [...input, POSITION],
    steps: [],
    keys,
    calls: [...calls, { attribute: POSITION, name: "min", args: [reference(POSITION)], distinct: false, mode }],
    merging: merging && [...merging, [POSITION]],
  };
}

function expressionsOf({ steps, keys, calls }: AggregateLoop): Typed[] {
  return [...steps.flatMap(expressionsIn), ...keys, ...calls.flatMap((call) => call.args)];
}

/** How rows reach a table: those of the input in one way, and those that were spilled in another. */
interface Level {
  loop: AggregateLoop;
  update: ReturnType<typeof compileAggregate>;
}

interface Overflow {
  groups: SpillBuckets;
  rows: SpillBuckets;
}

class Aggregation {
  private readonly top: Level;
  private lower: (Level & { intern: ReturnType<typeof compileKeyNumbers>; plain(batch: Batch): Batch }) | undefined;
  private position = 0;

  constructor(
    loop: AggregateLoop,
    private readonly split: Split,
    private readonly reservation: Reservation,
    private readonly context: TaskContext,
    /** Whether the groups come out as their states, and not as their results. */
    private readonly givesStates = false,
  ) {
    this.top = { loop, update: compileAggregate(loop, split.index) };
  }

  /** The number of columns that a group comes out with, before its position. */
  get width(): number {
    const { keys, calls } = this.top.loop;
    return keys.length + (this.givesStates ? calls.flatMap(slotsOf) : calls).length;
  }

  async *partial(input: Batches): AsyncGenerator<Batch> {
    const { loop, update } = this.top;
    const expected = expectedKeys(true, this.split, this.reservation);
    let table = new GroupTable(loop, expected);
    const trial = new MergeTrial();
    for await (const batch of input) {
      const known = table.size;
      table.groups.table.merges = trial.pays;
      update(batch, table.groups);
      trial.note(batch.length, table.size - known);
      table.noteGrowth(batch.length);
      const { size, bytes } = table;
      if (this.reservation.hold(bytes) && !isPartialFull(size, bytes)) continue;
      yield* table.states();
      table = new GroupTable(loop, expected);
    }
    yield* table.states();
  }

  /** Below the top, `saved` holds the groups so far, and the results end with each group's first position. */
  async *whole(saved: Batches, rows: Batches, depth: number): AsyncGenerator<Batch> {
    const { reservation, context } = this;
    const { loop, update } = depth === 0 ? this.top : this.spilled();
    let table = new GroupTable(loop, depth === 0 ? expectedKeys(false, this.split, reservation) : 0);
    let overflow: Overflow | undefined;
    let isFull = false;
    for (const [source, batches] of [["groups", saved] as const, ["rows", rows] as const]) {
      for await (const batch of batches) {
        if (isFull && !overflow) [overflow, table] = [this.save(table, depth), new GroupTable(loop)];
        if (overflow) overflow[source].add(depth === 0 ? this.numbered(this.spilled().plain(batch)) : batch);
        else {
          if (source === "groups") table.load(batch, this.spilled().intern);
          else update(batch, table.groups);
          table.noteGrowth(nestedValues(batch));
          isFull = this.isFull(table, depth);
        }
        await context.breathe();
      }
    }
    if (!overflow) return yield* table[this.givesStates ? "states" : "results"](context.settings.batchRows);
    const runs = await this.finishBuckets(overflow, depth);
    return yield* mergeRuns(runs, [ascending(this.width)], reservation, context);
  }

  private isFull({ size, bytes }: GroupTable, depth: number): boolean {
    if (size === 1) {
      const names = [...new Set(this.top.loop.calls.map(({ name }) => name))].join(", ");
      const remedy = "Group by more columns or collect fewer values";
      this.reservation.requireRoom(bytes, `What one group collects for ${names}`, remedy);
    }
    return !this.reservation.hold(bytes, depth) && size > 1;
  }

  private numbered(batch: Batch): Batch {
    return withPositions(batch, (this.position += batch.length) - batch.length);
  }

  private save(table: GroupTable, depth: number): Overflow {
    const { input: columns, keys } = this.spilled().loop;
    // Saved groups and rows both start with their keys.
    const [groups, rows] = [0, 1].map(
      () => new SpillBuckets({ columns, keys, count: FAN_OUT, depth }, this.reservation),
    );
    for (const batch of table.saved(this.context.settings.batchRows))
      groups.add(depth === 0 ? this.numbered(batch) : batch);
    return { groups, rows };
  }

  private async finishBuckets({ groups, rows }: Overflow, depth: number): Promise<Run[]> {
    const [file, runs] = [this.reservation.newFile(), [] as Run[]];
    for (let bucket = 0; bucket < FAN_OUT; bucket++) {
      if ([groups.isEmpty(bucket), rows.isEmpty(bucket)].every(Boolean)) continue;
      const run = new Run(file);
      for await (const batch of this.whole(groups.read(bucket), rows.read(bucket), depth + 1)) run.append(batch);
      runs.push(run);
    }
    groups.close();
    rows.close();
    return runs;
  }

  private spilled(): NonNullable<Aggregation["lower"]> {
    if (this.lower) return this.lower;
    const [plain, expressions] = overColumns(this.top.loop);
    const loop = positioned(plain, this.context.settings.mode);
    return (this.lower = {
      loop,
      update: compileAggregate(loop, this.split.index),
      intern: compileKeyNumbers(loop.input, loop.keys, "intern"),
      plain: compileMap(this.top.loop.input, this.top.loop.steps, expressions, this.split.index),
    });
  }
}

async function* mapped(input: Batches, change: (batch: Batch) => Batch): AsyncGenerator<Batch> {
  for await (const batch of input) yield change(batch);
}

export function aggregate(
  operator: AggregateOperator,
  input: Batches,
  split: Split,
  reservation: Reservation,
  context: TaskContext,
): AsyncGenerator<Batch> {
  const { child, steps, calls, phase } = operator;
  const merges = phase === "merge" || phase === "final";
  const keys = operator.keys.map((key) => (merges ? reference(key.attribute) : key.expression));
  let loop: AggregateLoop = {
    input: child.output,
    steps,
    keys,
    calls,
    merging: merges ? operator.states : undefined,
  };
  const computed = merges ? [] : expressionsOf(loop);
  // A spill changes loops halfway, and the second would start its random numbers afresh.
  if ((phase === "complete" && computed.some(isStateful)) || computed.some(hasColumnForm)) {
    const [plain, expressions] = overColumns(loop);
    [loop, input] = [plain, mapped(input, compileMap(loop.input, steps, expressions, split.index))];
  }
  if (phase === "partial") return new Aggregation(loop, split, reservation, context).partial(input);
  const aggregation = new Aggregation(loop, split, reservation, context, phase === "merge");
  return mapped(aggregation.whole([], input, 0), (batch) => firstColumns(batch, aggregation.width));
}
