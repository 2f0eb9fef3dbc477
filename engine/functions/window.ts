// The functions that exist only over a window. The window operator computes them by name.
import type { WindowFunction } from "./define.js";

export const windowFunctions: WindowFunction[] = [];
