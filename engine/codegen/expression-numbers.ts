// Numbers expressions so that two have one number only if they have the same value in every row.
import { scalarNamed } from "../functions/registry.js";
import { fingerprint, type Typed } from "../plan/typed.js";

/** What each node is, without its arguments. Every task of a stage asks about the same nodes. */
const heads = new WeakMap<Typed, string>();

function headOf(node: Typed): string {
  let head = heads.get(node);
  if (head === undefined) heads.set(node, (head = fingerprint(node.kind === "call" ? { ...node, args: [] } : node)));
  return head;
}

export class ExpressionNumbers {
  private readonly byNode = new Map<Typed, number>();
  private readonly byContent = new Map<string, number>();
  private last = 0;

  /** Negative, so that it is never the id of a column. What holds a call such as rand() has a new one each time. */
  of(node: Typed): number {
    const known = this.byNode.get(node);
    if (known !== undefined) return known;
    if (node.kind === "call" && scalarNamed(node.name).stateful) return --this.last;
    const args = node.kind === "call" ? node.args.map((arg) => this.of(arg)) : [];
    if (node.kind === "call" && !node.args.every((arg) => this.byNode.has(arg))) return --this.last;
    const content = headOf(node) + args.join();
    const number = this.byContent.get(content) ?? --this.last;
    this.byContent.set(content, number);
    this.byNode.set(node, number);
    return number;
  }
}
