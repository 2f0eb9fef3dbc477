// What a client can ask of the driver, and what each command gives back.
import type { Destination } from "../../engine/formats/commit.js";
import type { EstimatorData, StageData } from "../../engine/ml/stage-data.js";
import type { LogicalPlan, OutputMode, WriteRequest } from "../../engine/plan/logical.js";
import type { Udf } from "../../engine/script/script.js";
import type { Conf } from "../../engine/settings.js";
import type { StepRequest, StepResult, StreamShape } from "../../engine/state/batch-step.js";
import type { StoreAccess } from "../../engine/stores/access.js";
import type { Field } from "../../engine/types/data-type.js";
import type { StorageLevel } from "../api/storage-level.js";
import type { StreamEvent } from "../events/stream-events.js";
import type { WrittenParts } from "../streaming/jobs.js";

export interface CallSite {
  file: string;
  line: number;
  column: number;
}

/** Sent with every command, so that the driver holds nothing that the client could not tell it again. */
export interface SessionInfo {
  id: string;
  /** The client's process. When it is gone, the driver frees what the session holds. */
  pid: number;
  appName: string;
  conf: Conf;
  /** Where the user's code called the action. */
  callSite?: CallSite;
  /** The ids of the plans that the session has marked for caching. */
  cached: number[];
  levels: Map<number, StorageLevel>;
  udfs: Map<string, Udf>;
  /** The keys of the kept models that the client will not name again. */
  unwantedModels?: number[];
  /** The time of the micro-batch that the command belongs to. */
  now?: number;
  /** The client's credentials for the stores that this command names. */
  stores?: StoreAccess;
}

export type Command =
  | { kind: "analyze"; plan: LogicalPlan }
  | { kind: "partitions"; plan: LogicalPlan }
  | { kind: "explain"; plan: LogicalPlan; extended: boolean }
  /** The rows come as batches before the result. `action` names the job. */
  | { kind: "execute"; plan: LogicalPlan; action: string }
  /** As `execute`, but the schema comes first, and tasks run only as fast as the client takes their rows. */
  | { kind: "iterate"; plan: LogicalPlan }
  | { kind: "write"; plan: LogicalPlan; request: WriteRequest }
  /** For the file sink of a stream, which commits the files itself. */
  | { kind: "writeParts"; plan: LogicalPlan; request: WriteRequest }
  /** Frees the models that a run of a stream has sent. */
  | { kind: "forgetModels"; owner: string }
  | { kind: "fit"; plan: LogicalPlan; estimator: EstimatorData }
  /** Refuses a plan that cannot run as a stream, and says what state it keeps. */
  | { kind: "examine"; plan: LogicalPlan; outputMode: OutputMode }
  /** Runs one micro-batch of a stateful stream. */
  | { kind: "advance"; plan: LogicalPlan; request: StepRequest }
  /** Frees the caches that the session no longer lists. */
  | { kind: "uncache" }
  /** A folder for the client to fill, which the driver removes if the client dies first. */
  | { kind: "stage"; destination: Destination }
  | { kind: "unstage"; folder: string; commitTo?: Destination }
  /** News of the client's streams, for the UI. */
  | { kind: "announce"; events: (StreamEvent & { time: number })[] }
  /** The address of the UI, which a temporary cluster starts now if it has not yet. */
  | { kind: "ui" }
  | { kind: "close" };

export interface Results {
  analyze: Field[];
  partitions: number;
  explain: string;
  execute: Field[];
  iterate: null;
  write: null;
  writeParts: WrittenParts;
  forgetModels: null;
  fit: StageData["learned"];
  examine: StreamShape;
  advance: StepResult;
  uncache: null;
  stage: string;
  unstage: null;
  announce: null;
  ui: string | null;
  close: null;
}
