// What only V8's inspector knows about a function: the variables around it, and where it was written.
import type { Runtime, Session } from "node:inspector";
import { createRequire } from "node:module";
import { bug } from "../../errors.js";

export type AnyFunction = (...args: unknown[]) => unknown;

/** Lines and columns count from 0. */
export interface Location {
  url: string;
  line: number;
  column: number;
}

export interface Internals {
  /** The variables of each scope around it, the innermost first, without the global one. */
  scopes: Record<string, unknown>[];
  location(): Location | undefined;
  bound?: { target: unknown; self: unknown; args: unknown[] };
}

/** Values pass between this code and the inspector through here. */
const hatch: { value?: unknown } = {};
const urls = new Map<string, string>();
let connection: { session: Session; hatchId?: string } | undefined;

/** A session on its own thread answers before post() returns. */
function post<T>(session: Session, method: string, params?: object): T {
  let answer: unknown;
  session.post(method, params, (error, result) => (answer = error ?? result));
  return answer instanceof Error ? bug(`The inspector refused ${method}: ${answer.message}`) : (answer as T);
}

function connect(): NonNullable<typeof connection> {
  const inspector = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
  const session = new inspector.Session();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => urls.set(params.scriptId, params.url));
  Reflect.set(globalThis, "minisparkHatch", hatch);
  const { result } = post<Runtime.EvaluateReturnType>(session, "Runtime.evaluate", { expression: "minisparkHatch" });
  Reflect.deleteProperty(globalThis, "minisparkHatch");
  return { session, hatchId: result.objectId };
}

function urlOf(session: Session, scriptId: string): string {
  if (!urls.has(scriptId)) {
    // Enabling the debugger announces every script.
    post(session, "Debugger.enable");
    post(session, "Debugger.disable");
  }
  return urls.get(scriptId) ?? "";
}

export function inspectFunction(subject: object): Internals {
  const { session, hatchId } = (connection ??= connect());
  const objectGroup = "minispark";
  const onHatch = (functionDeclaration: string, ...args: Runtime.CallArgument[]): Runtime.RemoteObject =>
    post<Runtime.CallFunctionOnReturnType>(session, "Runtime.callFunctionOn", {
      objectId: hatchId,
      functionDeclaration,
      arguments: args,
      objectGroup,
    }).result;
  try {
    hatch.value = subject;
    const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>(session, "Runtime.getProperties", {
      objectId: onHatch("function () { return this.value; }").objectId,
      ownProperties: true,
    });
    const internal = <T>(name: string): T | undefined => {
      const remote = internalProperties.find((property) => property.name === `[[${name}]]`)?.value;
      if (!remote?.objectId) return remote?.value as T | undefined;
      onHatch("function (value) { this.value = value; }", { objectId: remote.objectId });
      return hatch.value as T;
    };
    const scopes = internal<{ description: string; object: Record<string, unknown> }[]>("Scopes") ?? [];
    const at = internal<{ scriptId: string; lineNumber: number; columnNumber: number }>("FunctionLocation");
    const target = internal("TargetFunction");
    return {
      scopes: Array.from(scopes).flatMap(({ description, object }) => (description === "Global" ? [] : [object])),
      location: () => at && { url: urlOf(session, at.scriptId), line: at.lineNumber, column: at.columnNumber },
      bound: target
        ? { target, self: internal("BoundThis"), args: Array.from(internal<unknown[]>("BoundArgs") ?? []) }
        : undefined,
    };
  } finally {
    hatch.value = undefined;
    post(session, "Runtime.releaseObjectGroup", { objectGroup });
  }
}
