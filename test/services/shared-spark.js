// One Spark Connect server for all the tests of a run that need one, since Spark takes long to start and to warm up.
// MINISPARK_TEST_SPARK names a running one to use in its place.
import { startServer } from "./servers.js";

export default async function shareSpark(project) {
  const isNeeded = project.vitest.state.getPaths().some((path) => path.includes("/test/driver/spark/"));
  const given = process.env.MINISPARK_TEST_SPARK;
  const server = isNeeded && !given ? await startServer("spark") : undefined;
  project.provide("sparkUrl", given ?? server?.url);
  return () => server?.stop();
}
