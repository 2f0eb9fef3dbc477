// Installs the test servers from the package registries, once for each version of the folders beside this file.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const CACHE = process.env.MINISPARK_TEST_SERVERS ?? join(homedir(), ".cache", "minispark-test-servers");

async function run(cwd, command, ...args) {
  await promisify(execFile)(command, args, { cwd, maxBuffer: 1 << 26 }).catch((error) => {
    throw new Error(
      error.code === "ENOENT"
        ? `The test servers need "${command}". Install it, or put it on PATH.`
        : `${command} ${args.join(" ")} failed:\n${error.stdout}${error.stderr}`,
    );
  });
}

const copyJars = (source, into) =>
  run(
    source,
    "mvn",
    "-q",
    "-B",
    "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies",
    `-DoutputDirectory=${into}`,
  );

async function makeVenv(source, into) {
  await run(source, "python3", "-m", "venv", into);
  await run(source, join(into, "bin/pip"), "install", "--quiet", "--no-compile", "-r", "requirements.txt");
}

const RECIPES = {
  ferretdb: (source, into) => run(source, "go", "build", "-buildvcs=false", "-o", join(into, "ferretdb"), "."),
  kafka: copyJars,
  async hdfs(source, into) {
    await copyJars(source, into);
    await run(source, "javac", "-cp", join(into, "*"), "-d", into, "Hdfs.java");
  },
  python: makeVenv,
  spark: makeVenv,
};

/** The folder that holds one of the `RECIPES`, which is installed first if need be. */
export async function installed(name) {
  const source = join(import.meta.dirname, name);
  const hash = createHash("sha256");
  for (const file of readdirSync(source)) hash.update(readFileSync(join(source, file)));
  const into = join(CACHE, `${name}-${hash.digest("hex").slice(0, 12)}`);
  const marker = join(into, "installed");
  if (!existsSync(marker)) {
    console.error(`Installing ${name} into ${into}`);
    rmSync(into, { recursive: true, force: true });
    mkdirSync(into, { recursive: true });
    await RECIPES[name](source, into);
    writeFileSync(marker, "");
  }
  return into;
}

/** Runs before the tests, so that two of them never install the same thing at once. */
export default async function installAll() {
  const results = await Promise.allSettled(Object.keys(RECIPES).map(installed));
  for (const { reason } of results) if (reason) throw reason;
}
