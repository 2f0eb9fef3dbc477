// How a backend understands the places that readers and writers name.
import { connectorOptions, connectorRead, isConnector, missingPath } from "../../engine/connectors/registry.js";
import type { Options, ReadRequest, WriteRequest } from "../../engine/plan/logical.js";
import type { Conf } from "../../engine/settings.js";
import { resolvePath } from "../../engine/stores/paths.js";
import type { Field } from "../../engine/types/data-type.js";

export interface Places {
  /** A file or folder as the user gave it, in the form that the backend takes. */
  path(given: string): string;
  /** Without `paths`, the option `path` names the place. */
  read(format: string, paths: string | readonly string[] | undefined, options: Options, schema?: Field[]): ReadRequest;
  write(format: string, path: string | undefined, options: Options): Pick<WriteRequest, "path" | "options">;
}

/** Those of our own cluster: our stores, and our connectors with the client's credentials. */
export const ownPlaces = (conf: Conf): Places => ({
  path: resolvePath,

  read(format, paths, given, schema) {
    if (isConnector(format))
      return connectorRead(format, paths ? { ...given, path: String(paths) } : given, conf, schema);
    const { path, ...options } = given;
    return { format, paths: [paths ?? path ?? missingPath(format)].flat().map(resolvePath), options, schema };
  },

  write: (format, path, options) =>
    isConnector(format)
      ? { path: "", options: connectorOptions(format, "write", path ? { ...options, path } : options, conf) }
      : { path: resolvePath(path ?? missingPath(format)), options },
});
