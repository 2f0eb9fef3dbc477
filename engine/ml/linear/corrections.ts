// L-BFGS's estimate of the inverse Hessian: the last few steps, and how each changed the gradient.
// They only steer the search, so single precision serves, at half the memory and time.
import { Workspace } from "../../kernels/workspace.js";

const MEMORY = 10;

/** Addresses of a step and of its change. */
interface Slot {
  step: number;
  change: number;
}

export class Corrections {
  private readonly workspace = Workspace.borrow();
  /** The length of a vector in the kernel, which ends in zeros. */
  private readonly length: number;
  private readonly vector: number;
  private readonly free: Slot[];
  /** Oldest first. */
  private readonly kept: (Slot & { curvature: number })[] = [];
  /** The estimate before any correction is this times the identity. */
  private scale = 1;

  constructor(private readonly size: number) {
    this.length = Math.ceil(size / 4) * 4;
    const allocate = (bytes: number): number => {
      const at = this.workspace.allocate(this.length * bytes);
      this.workspace.bytes.fill(0, at + size * bytes, at + this.length * bytes);
      return at;
    };
    this.vector = allocate(8);
    this.free = Array.from({ length: MEMORY + 1 }, () => ({ step: allocate(4), change: allocate(4) }));
  }

  get count(): number {
    return this.kept.length;
  }

  /** Learns from a move between two points. With `movedOnly`, coordinates that stayed are left out. */
  add(from: Float64Array, to: Float64Array, before: Float64Array, after: Float64Array, movedOnly: boolean): void {
    const slot = this.free[this.free.length - 1];
    const step = new Float32Array(this.workspace.bytes.buffer, slot.step, this.size);
    const change = new Float32Array(this.workspace.bytes.buffer, slot.change, this.size);
    let curvature = 0;
    let squares = 0;
    for (let i = 0; i < step.length; i++) {
      const moved = Math.fround(to[i] - from[i]);
      const changed = Math.fround(movedOnly && moved === 0 ? 0 : after[i] - before[i]);
      step[i] = moved;
      change[i] = changed;
      curvature += moved * changed;
      squares += changed * changed;
    }
    if (!(curvature > 0)) return;
    this.scale = curvature / squares;
    this.free.pop();
    this.kept.push({ ...slot, curvature });
    this.free.push(...this.kept.splice(0, this.kept.length - MEMORY));
  }

  clear(): void {
    this.free.push(...this.kept.splice(0));
  }

  /** The estimate times the negative gradient, by the two-loop recursion. It is valid until the next call. */
  direction(gradient: Float64Array): Float64Array {
    const { kept, vector, length, workspace } = this;
    const result = new Float64Array(workspace.bytes.buffer, vector, this.size);
    for (let i = 0; i < result.length; i++) result[i] = -gradient[i];
    if (kept.length === 0) return result;
    // Each sweep makes one update, and finds the product that the next one needs.
    const sweep = (factor: number, added: number, other: number, scale = 1): number =>
      workspace.kernels.addAndDot(vector, factor, added, scale, other, length);
    const last = kept.length - 1;
    const weights: number[] = [];
    let product = sweep(0, kept[last].step, kept[last].step);
    for (let k = last; k >= 0; k--) {
      const { change, curvature } = kept[k];
      weights[k] = product / curvature;
      product = k > 0 ? sweep(-weights[k], change, kept[k - 1].step) : sweep(-weights[k], change, change, this.scale);
    }
    for (const [k, { step, curvature }] of kept.entries())
      product = sweep(weights[k] - product / curvature, step, k < last ? kept[k + 1].change : step);
    return result;
  }

  dispose(): void {
    this.workspace.release();
  }
}
