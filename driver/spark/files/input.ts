// Files that are about to be read on Spark, and what has been settled about them.
import type { Options } from "../../../engine/plan/logical.js";
import type { Field } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import type { SparkServer } from "../server.js";

/** Up to this many files are each looked at. Of more, the first speaks for all. */
export const FILES_COMPARED = 20;

export interface Input {
  paths: string[];
  files: string[];
  options: Options;
  schema: Field[] | undefined;
  /** The column in which the user wants the text of malformed records. */
  corrupt: string | undefined;
  /** Gives the relation of some of the files, with the name of each row's file if that is wanted. */
  read(format: string, paths: string[], options: Options, fields?: Field[]): Message;
  server: SparkServer;
}

/** How a message names them. */
export const placeOf = ({ paths }: Input): string => paths.join(", ");

export const without = (options: Options, ...names: string[]): Options =>
  Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name)));
