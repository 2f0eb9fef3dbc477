// The process of a job on a temporary cluster. Its arguments are the job's file and then the job's own.
import { loadJob } from "./load-job.js";

await loadJob(process.argv[2], process.argv.slice(3));
