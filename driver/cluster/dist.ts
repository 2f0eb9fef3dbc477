// Where the built entry points lie, and which build this is.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

export const distPath = (name: string): string => join(dirname(require.resolve("#dist/cli.js")), name);

export function packageVersion(): string {
  return (require(distPath("../package.json")) as { version: string }).version;
}
