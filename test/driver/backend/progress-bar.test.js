import { expect, test, vi } from "vitest";
import { ProgressBar } from "../../../driver/backend/progress-bar.ts";

test("the bar follows task events, waits before it first shows, and leaves a clean line", () => {
  vi.useFakeTimers();
  const written = [];
  const bar = new ProgressBar({ columns: 100, write: (text) => written.push(text) });
  bar.begin();
  bar.hear({ kind: "stageStart", stageId: 1, name: "scan csv", tasks: 4, done: 0 });
  bar.hear({ kind: "taskEnd", stageId: 1, metrics: { rowsRead: 1500, rowsOut: 2 } });
  bar.hear({ kind: "taskEnd", stageId: 1, error: "will be retried" });
  vi.advanceTimersByTime(200);
  expect(written).toEqual([]);
  vi.advanceTimersByTime(200);
  expect(written.at(-1)).toBe(`\r[${"======".padEnd(24)}] 1/4 0.4s scan csv, 1,500 rows\x1b[K`);
  bar.end();
  expect(written.at(-1)).toBe("\r\x1b[K");
  vi.useRealTimers();
});
