// Collects the aggregate calls of one grouped query, each once.
import { fail } from "../errors.js";
import { evaluateConstant } from "../codegen/map-loop.js";
import type { AggregateFunction } from "../functions/define.js";
import { callScalar, isStateful, typeCall } from "../functions/registry.js";
import {
  type AggregateCall,
  type Attribute,
  fingerprint,
  literal,
  newAttribute,
  reference,
  referencesIn,
  type Typed,
} from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { BOOLEAN, BYTE, field, INT, LONG } from "../types/data-type.js";
import { structOfColumns } from "./special-calls.js";

/** A use of grouping() or grouping_id(). */
export interface GroupingCall {
  attribute: Attribute;
  args: Typed[];
}

const PICKS_A_ROW = /^(first|last|any)(_value)?$/;

/**
 * Applies FILTER by making the arguments null in the rows that fail it. `apply` builds the call from its arguments,
 * whether over groups or over a window.
 */
export function filtered(
  definition: AggregateFunction,
  args: Typed[],
  filter: Typed | undefined,
  mode: Mode,
  apply: (args: Typed[]) => Typed,
): Typed {
  if (!filter) return apply(args);
  const guard = (value: Typed): Typed => callScalar("when", [filter, value], mode);
  const [value, ignoresNulls] = args;
  if (value && PICKS_A_ROW.test(definition.name) && !(ignoresNulls && evaluateConstant(ignoresNulls))) {
    // A null that passes the filter counts, so it travels in a struct.
    const picked = apply([guard(structOfColumns([["value", value]], mode)), literal(true, BOOLEAN)]);
    return callScalar("[]", [picked, literal(0, INT)], mode);
  }
  return apply(args.map((arg, i) => (i === 0 || referencesIn([arg]).size > 0 ? guard(arg) : arg)));
}

export class AggregateCalls {
  readonly calls: AggregateCall[] = [];
  readonly groupings: GroupingCall[] = [];
  private readonly known = new Map<string, Attribute>();

  add(definition: AggregateFunction, given: Typed[], distinct: boolean, name: string, sessionMode: Mode): Typed {
    const { args, type, mode } = typeCall(definition, given, sessionMode);
    const key = [definition.name, distinct, ...args.map(fingerprint)].join();
    let attribute = args.some(isStateful) ? undefined : this.known.get(key);
    if (!attribute) {
      attribute = newAttribute({ name, type, nullable: !definition.neverNull });
      this.known.set(key, attribute);
      this.calls.push({ attribute, name: definition.name, args, distinct, mode });
    }
    return reference(attribute);
  }

  addGrouping(name: string, args: Typed[]): Typed {
    if (name === "grouping" && args.length !== 1) fail("grouping takes one key. Use grouping_id for several.");
    const attribute = newAttribute(field(name, name === "grouping" ? BYTE : LONG, false));
    this.groupings.push({ attribute, args });
    return reference(attribute);
  }

  get isEmpty(): boolean {
    return this.calls.length + this.groupings.length === 0;
  }

  occurIn(expression: Typed): boolean {
    const ids = referencesIn([expression]);
    return [...this.calls, ...this.groupings].some(({ attribute }) => ids.has(attribute.id));
  }
}
