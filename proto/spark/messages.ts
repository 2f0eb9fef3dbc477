// The messages of Spark Connect as TypeScript sees them. Fields are named as in the .proto files, in camel case.

/** A message to send. Encoding refuses a field that the contract lacks, so that none is dropped in silence. */
export type Message = Record<string, unknown>;

/** `kind` names the field of a `oneof` that is set. It is undefined for a field that the contract lacks. */
export interface SparkType {
  kind?: string;
  decimal?: { precision?: number; scale?: number };
  array?: { element: SparkType };
  map?: { key: SparkType; value: SparkType };
  struct?: { fields: { name?: string; type: SparkType; nullable?: boolean; metadata?: string }[] };
  udt?: { jvmClass?: string; sqlType?: SparkType };
}

export interface StreamId {
  id: string;
  runId: string;
}

export interface StreamResult {
  status?: { message?: string; isDataAvailable?: boolean; isTriggerActive?: boolean; isActive?: boolean };
  progress?: { reports: string[] };
  exception?: { message?: string; errorClass?: string };
}

export interface ExecuteResponse {
  id?: string;
  schema?: SparkType;
  arrow?: { rows?: string; data: Uint8Array };
  statement?: { relation?: { local?: { data?: Uint8Array } } };
  streamStarted?: { query: StreamId };
  stream?: StreamResult;
  progress?: { stages: { id?: number; tasks?: number; done?: number }[] };
  ml?: Message;
  complete?: object;
}

export interface ErrorDetail {
  classes: string[];
  message?: string;
  condition?: { errorClass?: string; sqlState?: string };
}

/** The answer of each call that has just one. */
export interface Answers {
  AnalyzePlan: {
    schema?: { type: SparkType };
    explain?: { text: string };
    inputFiles?: { urls: string[] };
    version?: { text: string };
    serverSession?: string;
  };
  Config: { warnings: string[] };
  FetchErrorDetails: { errors: ErrorDetail[] };
  Interrupt: object;
  ReleaseExecute: object;
  ReleaseSession: object;
}

export interface ErrorInfo {
  reason?: string;
  metadata?: Record<string, string>;
}
