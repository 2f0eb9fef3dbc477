// The way to the server: tokens, TLS, cancelling, connections that drop, and a server that dies.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { SparkSession } from "minispark";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { HOST } from "../../services/server-process.js";
import { startServer } from "../../services/servers.js";
import { minispark, start } from "../../support/command.js";
import { folderWith } from "../../support/files.js";

const server = await startServer("spark");
afterAll(() => server.stop());
const at = (port, more = "") => server.url.replace(String(server.port), port) + more;
const SELECT = ["sql", "--format", "csv", "-e", "SELECT 6 * 7 AS answer", "--master"];

async function session(url) {
  const spark = await SparkSession.builder().remote(url).getOrCreate();
  onTestFinished(() => spark.stop());
  return spark;
}

/** Passes connections on to the server, until `drop` cuts them. */
async function relay(listen = createServer) {
  const [sockets, state] = [new Set(), { connections: 0 }];
  const listener = listen((client) => {
    const upstream = connect(server.port, HOST);
    state.connections++;
    sockets.add(client).add(upstream);
    pipeline(client, upstream, client, () => {});
  }).listen(0, HOST);
  await once(listener, "listening");
  const drop = () => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => listener.close() && drop());
  return Object.assign(state, { port: listener.address().port, drop });
}

const ENDLESS = "SELECT sum(hash(id)) FROM range(0, 1000000000000000, 1, 2)";

test("a token that is wrong or missing is named as the cause, and never shown", async () => {
  const base = `sc://${HOST}:${server.port}`;
  await expect(session(`${base}/;token=wrong-secret`)).rejects.toThrow(
    /^(?!.*wrong-secret).*rejected the token\. Pass a valid one/,
  );
  await expect(session(base)).rejects.toThrow("needs a token");
  const env = { SPARK_CONNECT_AUTHENTICATE_TOKEN: server.url.split("token=")[1] };
  expect((await minispark([...SELECT, base], { env })).stdout).toBe("answer\n42\n");
});

test("TLS works with a certificate that is trusted, and with no other", async () => {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folderWith(), name));
  const subject = ["-subj", "/CN=test", "-addext", `subjectAltName=IP:${HOST}`];
  const request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "2"];
  execFileSync("openssl", [...request, ...subject, "-keyout", key, "-out", cert], { stdio: "ignore" });
  const options = { key: readFileSync(key), cert: readFileSync(cert), ALPNProtocols: ["h2"] };
  const { port } = await relay((accept) => createTlsServer(options, accept));
  const trusted = await minispark([...SELECT, at(port, ";use_ssl=true")], { env: { NODE_EXTRA_CA_CERTS: cert } });
  expect(trusted).toMatchObject({ stdout: "answer\n42\n", stderr: "" });
  const otherName = at(port, ";use_ssl=true").replace(HOST, "localhost");
  expect((await minispark([...SELECT, otherName], { env: { NODE_EXTRA_CA_CERTS: cert } })).stderr).toMatch(
    /does not match certificate/,
  );
  await expect(session(at(port, ";use_ssl=true"))).rejects.toThrow(/self-signed certificate.*NODE_EXTRA_CA_CERTS/);
  await expect(session(at(port))).rejects.toThrow("needs use_ssl=true");
});

test("a result goes on after each dropped connection, with every row once", async () => {
  const way = await relay();
  const spark = await session(at(way.port));
  const ROWS = 60_000;
  let next = 0;
  // The rows are far more than the buffers on the way hold.
  for await (const { id } of spark
    .range(0, ROWS, 1, 12)
    .selectExpr("id", "repeat('x', 1000) AS padding")
    .toLocalIterator()) {
    if (id !== next++) throw new Error(`Row ${id} came in the place of ${next - 1}`);
    if (next % 20_000 === 1) way.drop();
  }
  expect(next).toBe(ROWS);
  expect(way.connections).toBeGreaterThan(2);
});

test("a statement runs once, whenever its connection drops", async () => {
  const way = await relay();
  const spark = await session(at(way.port));
  await spark.sql("CREATE TABLE once (id INT) USING json");
  for (const millis of [0, 20, 150]) {
    setTimeout(way.drop, millis);
    await spark.sql(`INSERT INTO once VALUES (${millis})`);
  }
  expect(await spark.table("once").orderBy("id").collect()).toEqual([{ id: 0 }, { id: 20 }, { id: 150 }]);
});

/** Starts a query that holds both of the server's cores for ever, and resolves once its tasks run. */
async function startEndless(url) {
  const settings = ["--conf", "spark.ui.showConsoleProgress=true"];
  const command = start(["sql", ...settings, "--master", url, "-e", ENDLESS]);
  onTestFinished(() => command.child.kill("SIGKILL"));
  await expect.poll(() => command.output.stderr, { timeout: 60_000 }).toContain("on Spark");
  return command;
}

test("interruptAll and Ctrl-C stop the tasks on the server", async () => {
  const spark = await session(server.url);
  const cancelled = spark
    .sql(ENDLESS)
    .collect()
    .catch((error) => error.message);
  const hasNoCore = async () =>
    Promise.race([
      spark
        .range(0, 2, 1, 1)
        .count()
        .then(
          () => false,
          () => true,
        ),
      new Promise((resolve) => setTimeout(resolve, 1500, true)),
    ]);
  await expect.poll(hasNoCore, { timeout: 60_000 }).toBe(true);
  spark.interruptAll();
  expect(await cancelled).toBe("The job was cancelled.");

  const { child, finished } = await startEndless(server.url);
  child.kill("SIGINT");
  expect((await finished).signal).toBe("SIGINT");
  // This needs a core, so it ends only if both queries have.
  expect(await spark.range(0, 2, 1, 1).count()).toBe(2);
});

test("a server that is killed in mid-query, and one that is not there, give clear errors", async () => {
  const { finished } = await startEndless(server.url);
  await server.kill();
  const lost = await finished;
  expect(lost.status).toBe(1);
  expect(lost.stderr).toMatch(
    /Error: The connection to the Spark Connect server at 127.0.0.1:\d+ was lost, and did not come back in 5 s .*run the job again/,
  );
  const { status, stderr } = await minispark([...SELECT, server.url]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(
      /^Error: The Spark Connect server at .* cannot be reached \(connect ECONNREFUSED.*Check the address/,
    ),
  ]);
});

test("a listener that never answers is given up", async () => {
  const silent = createServer((socket) => socket.on("error", () => {}).unref()).listen(0, HOST);
  await once(silent, "listening");
  onTestFinished(() => void silent.close());
  await expect(session(at(silent.address().port))).rejects.toThrow("cannot be reached (it does not answer)");
});
