// What the scheduler tells observers. Times are milliseconds since 1970.
import type { TaskMetrics } from "../../engine/operators/task-context.js";

interface AboutTask {
  stageId: number;
  index: number;
  attempt: number;
  executor: string;
}

export type JobEventBody =
  /** A stage that is `skipped` was computed by an earlier job. */
  | { kind: "jobStart"; name: string; stages: { id: number; name: string; parents: number[]; skipped: boolean }[] }
  | { kind: "stageStart"; stageId: number; name: string; tasks: number; done: number }
  | ({ kind: "taskStart" } & AboutTask)
  | ({ kind: "taskEnd"; metrics?: TaskMetrics; notes?: unknown; error?: string } & AboutTask)
  | { kind: "stageEnd"; stageId: number }
  | { kind: "jobEnd"; outcome: "succeeded" | "failed" | "cancelled"; error?: string };

export type JobEvent = JobEventBody & { jobId: number; time: number };
