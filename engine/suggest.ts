// Advice for a misspelt name.
import { closest, distance } from "fastest-levenshtein";

/** A sentence that names the nearest of `known`, or lists them when none is near. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There are none to choose from.";
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const nearest = closest(name.toLowerCase(), lowered);
  if (distance(name.toLowerCase(), nearest) <= Math.max(2, name.length / 3)) {
    return `Did you mean "${known[lowered.indexOf(nearest)]}"?`;
  }
  return `Choose from: ${known.slice(0, 30).join(", ")}${known.length > 30 ? ", ..." : ""}.`;
}
