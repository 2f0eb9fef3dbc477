// Builds dist/: the WebAssembly kernels, a bundle for each entry point and page, and the type declarations.
// `--no-types` skips the declarations, which take most of the time.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { globSync } from "tinyglobby";

process.chdir(import.meta.dirname);
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");

/** Compiling takes most of a build, so the result is kept under a hash of all that it depends on. */
async function buildKernels(outFile) {
  const folder = "engine/kernels/assembly";
  const inputs = ["build.js", "node_modules/assemblyscript/package.json"];
  const hash = createHash("sha256");
  for (const file of [...inputs, ...readdirSync(folder).map((name) => `${folder}/${name}`)])
    hash.update(readFileSync(file));
  const kept = `node_modules/.cache/minispark/${hash.digest("hex")}.wasm`;
  if (existsSync(kept)) return copyFileSync(kept, outFile);

  const { main: compile } = await import("assemblyscript/asc");
  const { error } = await compile(
    [
      ...[`${folder}/index.ts`, "--outFile", outFile, "-O3", "--noAssert"],
      ...["--runtime", "stub", "--enable", "simd", "--use", "abort="],
      // Once any memory has grown, V8 checks every access to every typed array. Pages that are not touched cost nothing.
      ...["--initialMemory", "1024"],
      // These two warn of 64-bit memory, and of vectors in functions that JavaScript calls; neither is used.
      ...["--disableWarning", "201", "--disableWarning", "112"],
    ],
    { stderr: process.stderr },
  );
  if (error) throw error;
  mkdirSync(dirname(kept), { recursive: true });
  copyFileSync(outFile, `${kept}.${process.pid}`);
  renameSync(`${kept}.${process.pid}`, kept);
}
await buildKernels("dist/kernels.wasm");

/** Each file at the top of the folder is a program that the command line runs by name. */
const programs = (folder) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(".ts"))
    .map((file) => ({ in: `${folder}/${file}`, out: `${folder}/${file.slice(0, -3)}` }));

/**
 * Every process needs some of these to start, and Node.js takes longer to find and open their 200 files than to run
 * them. All other packages are loaded on first use, from where they are installed.
 */
const BUNDLED = ["@grpc/grpc-js", "@grpc/proto-loader", "fastest-levenshtein", "msgpackr", "protobufjs", "yargs"];
const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const installed = Object.keys({ ...dependencies, ...devDependencies }).filter((name) => !BUNDLED.includes(name));

const processes = await build({
  entryPoints: [
    { in: "driver/index.ts", out: "index" },
    { in: "driver/ml/index.ts", out: "ml" },
    { in: "driver/cli/main.ts", out: "cli" },
    { in: "driver/cli/job-main.ts", out: "job" },
    { in: "driver/cli/job-hooks.ts", out: "job-hooks" },
    { in: "driver/cluster/driver-main.ts", out: "driver" },
    { in: "executor/main.ts", out: "executor" },
    ...programs("jobs"),
    ...programs("bench"),
  ],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: [...installed, "msgpackr-extract"],
  alias: { "string-width": "./driver/cli/help-width.ts", "protobufjs/ext/descriptor": "./proto/no-descriptors.ts" },
  // The CommonJS among the libraries asks for Node.js's own modules with require().
  banner: {
    js: 'import { createRequire as __requireAt } from "node:module"; const require = __requireAt(import.meta.url);',
  },
  metafile: true,
  sourcemap: true,
  sourcesContent: false,
  logLevel: "warning",
});

// The two pages, for browsers, each as one script and one style sheet with its libraries inside.
const pages = await build({
  entryPoints: [
    { in: "driver/ui/page/main.tsx", out: "ui" },
    { in: "jobs/report/page/main.tsx", out: "report" },
  ],
  outdir: "dist/pages",
  bundle: true,
  minify: true,
  target: "es2022",
  loader: { ".woff2": "dataurl" },
  define: { "process.env.NODE_ENV": '"production"' },
  metafile: true,
  logLevel: "warning",
});

/** The licences and notices of the packages that a build took code from. */
function licencesIn({ metafile }) {
  const folders = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const texts = [...new Set(folders)].sort().flatMap((folder) => {
    const files = globSync(["{LICENSE,NOTICE}*", "licenses/*"], { cwd: folder, caseSensitiveMatch: false }).sort();
    if (files.length === 0) throw new Error(`${folder} is bundled, and has no licence to ship with it.`);
    return files.map(
      (file) => `${folder.split("node_modules/").at(-1)}/${file}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`,
    );
  });
  return texts.join("\n\n");
}
writeFileSync("dist/LICENSES.txt", licencesIn(processes));
writeFileSync("dist/pages/LICENSES.txt", licencesIn(pages));

copyFileSync("proto/cluster.proto", "dist/cluster.proto");
mkdirSync("dist/spark");
for (const file of globSync("*.proto", { cwd: "proto/spark" }))
  copyFileSync(`proto/spark/${file}`, `dist/spark/${file}`);
copyFileSync("driver/ml/features/stop-words.tsv", "dist/stop-words.tsv");
cpSync("bench/python", "dist/python", { recursive: true });
mkdirSync("dist/vader");
for (const table of ["valences.tsv", "emoji-names.tsv"])
  copyFileSync(`engine/ml/vader/${table}`, `dist/vader/${table}`);
chmodSync("dist/cli.js", 0o755);

if (!process.argv.includes("--no-types")) {
  execFileSync(process.execPath, [fileURLToPath(import.meta.resolve("typescript/bin/tsc"))], { stdio: "inherit" });
}
