// Real servers for the tests of stores and connectors: each is fresh, on a free loopback port.
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { globSync } from "tinyglobby";
import { installed } from "./install.js";
import { freePort, HOST, launch } from "./server-process.js";

/** A JVM that starts quickly, since it does little afterwards. */
export const java = (jars, ...args) => [
  ...["java", "-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.net.preferIPv4Stack=true"],
  ...["-cp", `${jars}:${join(jars, "*")}`, ...args],
];

/**
 * Each gives the `url` and `env` for clients, and the `main` process, which listens on `port`.
 * A process `behind` it is left alone by `kill`.
 */
const SERVERS = {
  // moto keeps its objects in memory. To outlive a crash as S3's do, they stay behind a relay, which is what dies.
  async s3(port, data) {
    const [inner, url] = [await freePort(), `http://${HOST}:${port}`];
    const moto = join(await installed("python"), "bin/moto_server");
    return {
      url,
      env: {
        AWS_ENDPOINT_URL: url,
        AWS_ACCESS_KEY_ID: "dummy-access-key",
        AWS_SECRET_ACCESS_KEY: "dummy-secret-key",
        AWS_REGION: "us-east-1",
        AWS_EC2_METADATA_DISABLED: "true",
        AWS_CONFIG_FILE: join(data, "absent"),
        AWS_SHARED_CREDENTIALS_FILE: join(data, "absent"),
      },
      behind: { command: [moto, "-H", HOST, "-p", inner], ready: inner },
      main: { command: [process.execPath, join(import.meta.dirname, "relay.js"), port, inner], ready: port },
    };
  },

  async hdfs(port, data) {
    const command = java(await installed("hdfs"), "Hdfs", port, await freePort(), data);
    return {
      url: `webhdfs://${HOST}:${port}`,
      env: { HADOOP_USER_NAME: userInfo().username },
      main: { command, ready: "HDFS is ready" },
    };
  },

  async mongodb(port, data) {
    const command = [join(await installed("ferretdb"), "ferretdb"), `${HOST}:${port}`, data];
    return { url: `mongodb://${HOST}:${port}`, env: {}, main: { command, ready: port } };
  },

  async bigquery(port, data) {
    const command = [
      ...[join(await installed("python"), "bin/python"), join(import.meta.dirname, "run-bqemulator.py"), "start"],
      ...["--rest-host", HOST, "--rest-port", port, "--grpc-host", HOST, "--grpc-port", await freePort()],
      ...["--project", "local", "--data-dir", data],
    ];
    const url = `http://${HOST}:${port}`;
    return {
      url,
      env: { BIGQUERY_EMULATOR_HOST: url, GOOGLE_CLOUD_PROJECT: "local", METADATA_SERVER_DETECTION: "none" },
      main: { command, env: { BQEMU_ENABLE_FORMAT_EXTENSIONS: "false", BQEMU_TRACING_ENABLED: "false" }, ready: port },
    };
  },

  // The queries of the tests are tiny, so it is set up to plan them quickly.
  async spark(port, data) {
    const [home] = globSync("lib/python*/site-packages/pyspark", {
      cwd: await installed("spark"),
      absolute: true,
      onlyDirectories: true,
    });
    const token = randomBytes(12).toString("hex");
    const settings = {
      "spark.connect.grpc.binding.address": HOST,
      "spark.connect.grpc.binding.port": port,
      "spark.driver.host": HOST,
      "spark.driver.memory": "2g",
      "spark.driver.extraJavaOptions": `-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=400m -Djava.io.tmpdir=${data}`,
      "spark.ui.enabled": false,
      "spark.sql.shuffle.partitions": 2,
      "spark.sql.adaptive.enabled": false,
      "spark.sql.warehouse.dir": join(data, "warehouse"),
    };
    const command = [
      ...[join(home, "bin/spark-submit"), "--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
      ...[
        "--master",
        "local[2]",
        ...Object.entries(settings).flatMap((pair) => ["--conf", pair.join("=")]),
        "spark-internal",
      ],
    ];
    const env = { SPARK_HOME: home, SPARK_LOCAL_IP: HOST, SPARK_CONNECT_AUTHENTICATE_TOKEN: token };
    return { url: `sc://${HOST}:${port}/;token=${token}`, env: {}, main: { command, env, ready: port, cwd: data } };
  },

  async kafka(port, data, { settings: adjust = (defaults) => defaults }) {
    const [jars, controller, file] = [await installed("kafka"), await freePort(), join(data, "server.properties")];
    const settings = {
      "process.roles": "broker,controller",
      "node.id": 1,
      "controller.quorum.voters": `1@${HOST}:${controller}`,
      "controller.listener.names": "CONTROLLER",
      listeners: `PLAINTEXT://${HOST}:${port},CONTROLLER://${HOST}:${controller}`,
      "advertised.listeners": `PLAINTEXT://${HOST}:${port}`,
      "log.dirs": join(data, "log"),
      "offsets.topic.replication.factor": 1,
      "offsets.topic.num.partitions": 1,
      "transaction.state.log.replication.factor": 1,
      "transaction.state.log.min.isr": 1,
      "transaction.state.log.num.partitions": 1,
      "group.initial.rebalance.delay.ms": 0,
      // A broker that was killed may register again only once its session has run out.
      "broker.heartbeat.interval.ms": 500,
      "broker.session.timeout.ms": 4000,
    };
    const lines = Object.entries(await adjust(settings)).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(file, lines.join(""));
    const id = `A${randomBytes(16).toString("base64url").slice(1)}`;
    const [program, ...args] = java(jars, "kafka.tools.StorageTool", "format", "-t", id, "-c", file);
    await promisify(execFile)(program, args);
    return {
      url: `${HOST}:${port}`,
      env: {},
      main: { command: java(jars, "kafka.Kafka", file), ready: "Kafka Server started" },
    };
  },
};

/**
 * `kill` is a crash, after which `restart` serves the same data on the same port; `stop` removes everything.
 * Kafka takes `settings`, a function from its default properties to those wanted.
 * MONGODB_URI names a server to use in place of FerretDB, except in tests that ask for a `killable` one.
 */
export async function startServer(name, { killable = false, ...options } = {}) {
  const given = name === "mongodb" && !killable && process.env.MONGODB_URI;
  if (given) return { url: given, env: {}, stop: async () => {} };

  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), `${name}-`))];
  mkdirSync(join(folder, "data"));
  const { url, env, main, behind } = await SERVERS[name](port, join(folder, "data"), options);
  const killBehind = behind && (await launch({ ...behind, log: join(folder, "behind.log") }));
  const start = () => launch({ ...main, log: join(folder, "main.log") });
  let kill = await start();
  return {
    url,
    port,
    env,
    kill: () => kill(),
    async restart() {
      await kill();
      kill = await start();
    },
    async stop() {
      await Promise.all([kill(), killBehind?.()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
