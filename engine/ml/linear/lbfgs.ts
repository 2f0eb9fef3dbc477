// L-BFGS: minimises a smooth convex function from its values and gradients. With an L1 penalty on
// top it is OWL-QN (Andrew and Gao, 2007): no coordinate changes its sign within a step.
import { Corrections } from "./corrections.js";

/** Gives the value at `point`, and writes its gradient. */
export type Objective = (point: Float64Array, gradient: Float64Array) => Promise<number>;

interface Position {
  point: Float64Array;
  /** Of the smooth part. */
  gradient: Float64Array;
  /** With the L1 penalty. */
  value: number;
}

const MAX_TRIALS = 30;
/** Wolfe's conditions: the share of the promised decrease that a step must deliver, and of the slope that may remain. */
const DECREASE = 1e-4;
/** The search is closer while few corrections are known, since the length of a step is then only a guess. */
const flatteningAfter = (steps: number): number => (steps === 0 ? 0.1 : steps < 10 ? 0.3 : 0.7);
const HASTY_FLATTENING = 0.9;
const LEAST_SQUARED_GRADIENT = 1e-24;

function dot(a: Float64Array, b: Float64Array): number {
  let even = 0,
    odd = 0;
  for (let i = 0; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (a.length % 2 ? a[a.length - 1] * b[a.length - 1] : 0);
}

function moveAlong(from: Float64Array, along: Float64Array, length: number, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] = from[i] + length * along[i];
}

/** The gradient with the penalty's; at a corner, its steepest side, or 0 when both sides rise. */
function pseudoGradient({ point, gradient }: Position, lassos: Float64Array, into: Float64Array): Float64Array {
  for (let i = 0; i < into.length; i++) {
    const [left, right] = [gradient[i] - lassos[i], gradient[i] + lassos[i]];
    into[i] = point[i] > 0 ? right : point[i] < 0 ? left : right < 0 ? right : left > 0 ? left : 0;
  }
  return into;
}

/** A point on the line: its distance, its value and the slope there. */
interface Probe {
  length: number;
  value: number;
  slope: number;
}

/** The minimum of the cubic through two probes, or NaN when it has none. */
function cubicMinimum(a: Probe, b: Probe): number {
  const d1 = a.slope + b.slope - (3 * (a.value - b.value)) / (a.length - b.length);
  const d2 = Math.sqrt(d1 * d1 - a.slope * b.slope);
  return b.length - ((b.length - a.length) * (b.slope + d2 - d1)) / (b.slope - a.slope + 2 * d2);
}

/** Where to look next: the minimum lies beyond `low`, and before `high` if that is known. */
function nextLength(origin: Probe, low: Probe, high: Probe | undefined): number {
  if (!high) return Math.min(Math.max(cubicMinimum(origin, low) || Infinity, low.length * 1.5), low.length * 4);
  const span = high.length - low.length;
  const share = (cubicMinimum(low, high) - low.length) / span;
  return low.length + span * Math.min(Math.max(share || 0.5, 0.1), 0.9);
}

export class Minimizer {
  private current: Position;
  /** The best point of the running line search, and room for its next trial. */
  private best: Position;
  private trial: Position;
  private readonly steepest: Float64Array;
  private readonly corrections: Corrections;

  /** `lassos` are the factors of each coordinate's absolute value. With `hasty`, steps are worse but take fewer passes. */
  constructor(
    private readonly objective: Objective,
    start: Float64Array,
    private readonly lassos?: Float64Array,
    private readonly hasty = false,
  ) {
    const position = (): Position => ({ point: start.slice(), gradient: new Float64Array(start.length), value: NaN });
    [this.current, this.best, this.trial] = [position(), position(), position()];
    this.steepest = new Float64Array(lassos ? start.length : 0);
    this.corrections = new Corrections(start.length);
  }

  get point(): Float64Array {
    return this.current.point;
  }

  get value(): number {
    return this.current.value;
  }

  /** Call it first, and again whenever the objective has changed. */
  begin(): Promise<void> {
    return this.evaluate(this.current);
  }

  /** Moves to a lower point, or says that it found none. */
  async step(): Promise<boolean> {
    const { current, lassos, corrections } = this;
    const gradient = lassos ? pseudoGradient(current, lassos, this.steepest) : current.gradient;
    const squares = dot(gradient, gradient);
    if (!(squares > LEAST_SQUARED_GRADIENT)) return false;
    const along = corrections.direction(gradient);
    // A coordinate may leave its corner only downhill.
    for (let i = 0; lassos && i < along.length; i++)
      if (current.point[i] === 0 && lassos[i] > 0 && along[i] * gradient[i] >= 0) along[i] = 0;
    const isFirst = corrections.count === 0;
    if (!(await this.searchLine(along, dot(gradient, along), isFirst ? 1 / Math.sqrt(squares) : 1))) {
      // Old corrections can point the wrong way, so the last word is the gradient's.
      corrections.clear();
      return !isFirst && this.step();
    }
    corrections.add(current.point, this.best.point, current.gradient, this.best.gradient, lassos !== undefined);
    [this.current, this.best] = [this.best, current];
    return true;
  }

  dispose(): void {
    this.corrections.dispose();
  }

  private async evaluate(position: Position): Promise<void> {
    const { lassos } = this;
    const { point, gradient } = position;
    let value = await this.objective(point, gradient);
    for (let i = 0; lassos && i < point.length; i++) value += lassos[i] * Math.abs(point[i]);
    position.value = value;
  }

  private async probe(along: Float64Array, length: number): Promise<Probe> {
    const { lassos, trial } = this;
    const [from, { point, gradient }] = [this.current.point, trial];
    moveAlong(from, along, length, point);
    for (let i = 0; lassos && i < point.length; i++) if (point[i] * from[i] < 0 && lassos[i] > 0) point[i] = 0;
    await this.evaluate(trial);
    if (!lassos) return { length, value: trial.value, slope: dot(gradient, along) };
    let slope = 0;
    for (let i = 0; i < point.length; i++)
      if (point[i] !== 0) slope += along[i] * (gradient[i] + Math.sign(point[i]) * lassos[i]);
    return { length, value: trial.value, slope };
  }

  /** Leaves in `best` a point that meets Wolfe's conditions, or else the lowest found. False when none was lower. */
  private async searchLine(along: Float64Array, slope: number, first: number): Promise<boolean> {
    const origin: Probe = { length: 0, value: this.current.value, slope };
    const flat = -slope * (this.hasty ? HASTY_FLATTENING : flatteningAfter(this.corrections.count));
    let [low, lowest, length] = [origin, origin.value, first];
    let high: Probe | undefined;
    // A decrease that is too small for a double to show is not worth a pass.
    for (let trial = 0; trial < MAX_TRIALS && origin.value + length * slope < origin.value; trial++) {
      const probe = await this.probe(along, length);
      const descends = probe.value < origin.value + DECREASE * length * slope;
      if (descends && probe.value < lowest) {
        lowest = probe.value;
        [this.best, this.trial] = [this.trial, this.best];
      }
      if (descends && Math.abs(probe.slope) <= flat) break;
      if (descends && probe.slope < 0) low = probe;
      else high = probe;
      // The bracket has closed on a corner.
      if (high && high.length - low.length < 0.01 * high.length) break;
      length = nextLength(origin, low, high);
    }
    return lowest < origin.value;
  }
}
