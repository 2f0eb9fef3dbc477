// The messages of cluster.proto as proto-loader presents them. `kind` names the field of a oneof that is set.

export interface Failure {
  kind: "user" | "usage" | "retryable" | "lost-input" | "internal";
  message: string;
  stack?: string;
  path?: string;
}

export interface Request {
  session: Uint8Array;
  command: Uint8Array;
}

export type Reply =
  | { kind: "batch"; batch: Uint8Array }
  | { kind: "schema"; schema: Uint8Array }
  | { kind: "events"; events: Uint8Array }
  | { kind: "warning"; warning: string }
  | { kind: "result"; result: Uint8Array }
  | { kind: "failure"; failure: Failure };

export interface ClusterStatus {
  driver: { pid: number; address: string };
  ui: string;
  executors: { id: string; pid: number }[];
}

export interface Launch {
  attempt: number;
  fragmentId: number;
  fragment?: Uint8Array;
  work: Uint8Array;
}

export interface Release {
  fragmentIds: number[];
  cacheIds: number[];
}

export type ToExecutor =
  { kind: "launch"; launch: Launch } | { kind: "abort"; abort: number } | { kind: "release"; release: Release };

export interface Finished {
  attempt: number;
  report: Uint8Array;
  output?: Uint8Array;
  failure?: Failure;
  worn?: boolean;
}

export type FromExecutor = { kind: "hello"; hello: string } | { kind: "finished"; finished: Finished };

/** What the driver writes to a new executor's standard input, which keeps the token out of the process list. */
export interface ExecutorSetup {
  id: string;
  address: string;
  token: string;
  scratch: string;
  memoryBytes: number;
}

/** Where Node.js says why an executor crashed, for the driver to read. */
export const crashReportPath = ({ scratch, id }: ExecutorSetup): string => `${scratch}/crash-${id}.json`;
