// A read-only page on loopback that lists the cluster's executors and its latest jobs.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { errorCode, fail } from "../../engine/errors.js";
import type { ClusterStatus } from "../../proto/messages.js";
import type { JobEvent } from "../scheduler/events.js";

const JOBS_SHOWN = 50;
const PORTS_TRIED = 32;

export interface StatusPage {
  url: string;
  record(event: JobEvent): void;
  close(): void;
}

interface JobRow {
  name: string;
  state: string;
  tasks: number;
  started: number;
  ended?: number;
}

const escaped = (text: string | number): string =>
  String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function table(headings: string[], rows: (string | number)[][]): string {
  const row = (tag: string, cells: (string | number)[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join("")}</tr>`;
  return `<table>${row("th", headings)}${rows.map((cells) => row("td", cells)).join("")}</table>`;
}

function render({ driver, executors }: ClusterStatus, jobs: Map<number, JobRow>): string {
  const jobRows = [...jobs]
    .reverse()
    .map(([id, job]) => [id, job.name, job.state, job.tasks, `${(job.ended ?? Date.now()) - job.started} ms`]);
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta http-equiv="refresh" content="5"><title>minispark</title>
<style>:root{color-scheme:light dark;font:15px system-ui}th,td{padding:.2em 1.5em .2em 0;text-align:left}</style>
<h1>minispark</h1><p>Driver ${escaped(driver.address)}, pid ${driver.pid}</p>
<h2>Executors</h2>${table(
    ["Id", "Pid"],
    executors.map(({ id, pid }) => [id, pid]),
  )}
<h2>Latest jobs</h2>${table(["Id", "Name", "State", "Tasks done", "Time"], jobRows)}</html>`;
}

async function listen(server: Server, first: number, fixed: boolean): Promise<number> {
  for (let port = first; ; port++) {
    try {
      await once(server.listen(port, "127.0.0.1"), "listening");
      return (server.address() as AddressInfo).port;
    } catch (error) {
      if (errorCode(error) !== "EADDRINUSE") throw error;
      if (fixed || port === first + PORTS_TRIED)
        fail(`Port ${port} is in use; choose another with --ui-port, or 0 for any free one.`);
    }
  }
}

export async function serveStatusPage(
  firstPort: number,
  fixed: boolean,
  status: () => ClusterStatus,
): Promise<StatusPage> {
  const jobs = new Map<number, JobRow>();
  const server = createServer((request, response) => {
    // A foreign Host means that some web page has pointed its own name at this machine.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? ""))
      return void response.writeHead(403).end();
    if (request.url !== "/") return void response.writeHead(404).end();
    const headers = {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'",
    };
    response.writeHead(200, headers).end(render(status(), jobs));
  });
  return {
    url: `http://127.0.0.1:${await listen(server, firstPort, fixed)}/`,
    record(event) {
      if (event.kind === "jobStart")
        jobs.set(event.jobId, { name: event.name, state: "running", tasks: 0, started: event.time });
      const job = jobs.get(event.jobId);
      if (job && event.kind === "taskEnd" && !event.error) job.tasks++;
      if (job && event.kind === "jobEnd") Object.assign(job, { state: event.outcome, ended: event.time });
      if (jobs.size > JOBS_SHOWN) jobs.delete(Math.min(...jobs.keys()));
    },
    close: () => void server.close().closeAllConnections(),
  };
}
