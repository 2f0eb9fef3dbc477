// Tells whether two processes write their standard error to the same place.
import { fstatSync } from "node:fs";

export function standardErrorIdentity(): string {
  const { dev, ino } = fstatSync(2);
  return `${dev}:${ino}`;
}
