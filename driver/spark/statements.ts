// Runs statements on Spark: those of SQL as text, and those that the API makes as commands.
import { bug, MinisparkError } from "../../engine/errors.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { SqlParameters } from "../../engine/sql/cursor.js";
import type { Token } from "../../engine/sql/lexer.js";
import { type Parsed, parseStatement } from "../../engine/sql/statements/parse-statement.js";
import type { Statement } from "../../engine/sql/statements/statement.js";
import type { Message } from "../../proto/spark/messages.js";
import type { BoundNames } from "./bound-names.js";
import { NOTHING, quoted } from "./build.js";
import type { SparkCaches } from "./caches.js";
import { createCsvTable } from "./files/csv-table.js";
import { tableWrite } from "./files/write.js";
import { clusterPath } from "./places.js";
import type { SparkServer } from "./server.js";
import { namesIn, rebinds } from "./sql-text.js";
import type { Translator } from "./translator.js";

export interface StatementHost {
  server: SparkServer;
  translator: Translator;
  caches: SparkCaches;
  names: BoundNames;
  /** Translates a plan, and sees to the caches in it. */
  relationOf(plan: LogicalPlan): Promise<Message>;
}

/** Undefined when only Spark's parser knows it. */
function parsed(text: string, parameters: SqlParameters): Parsed | undefined {
  try {
    return parseStatement(text, parameters, clusterPath);
  } catch (error) {
    if (error instanceof MinisparkError) return undefined;
    throw error;
  }
}

export async function createView(
  name: string,
  plan: LogicalPlan,
  replace: boolean,
  host: StatementHost,
): Promise<void> {
  const input = await host.relationOf(plan);
  await host.names.pin(name.toLowerCase());
  await host.server.run({ createView: { input, name: quoted(name), replace } }, "view");
}

/** Gives the relation of the statement's result. */
export async function runText(
  text: string,
  tokens: Token[],
  parameters: SqlParameters,
  host: StatementHost,
): Promise<Message> {
  const { server, translator, caches, names } = host;
  // Views and tables over files get the options with which Spark reads them as we do.
  const own = tokens[0].key === "CREATE" ? parsed(text, parameters) : undefined;
  if (own?.kind === "createView" && own.query.kind === "read" && own.text === "" && own.mode !== "ignore") {
    await createView(own.name.join("."), own.query, own.mode === "overwrite", host);
    return NOTHING;
  }
  if (own?.kind === "createTable" && own.format === "csv" && own.location !== undefined && !own.query) {
    await createCsvTable(own, server);
    return NOTHING;
  }
  const input = await translator.sql(text, parameters);
  const changing = rebinds(tokens);
  if (changing) await names.pin(changing);
  if (tokens[0].key === "CLEAR") caches.forget();
  else if ([...namesIn(tokens)].some((name) => translator.views.has(name))) await caches.announce();
  return server.statement(input);
}

export async function runStatement(statement: Statement, host: StatementHost): Promise<void> {
  const { server, caches, names } = host;
  const change = async (catalog: Message): Promise<void> => void (await server.table({ catalog }, "catalog"));
  switch (statement.kind) {
    case "createTable":
    case "insert": {
      const input = await host.relationOf(statement.query ?? bug("A table without rows comes as text"));
      await server.run({ write: await tableWrite(statement, input, server) }, "write");
      return;
    }
    case "use":
      await names.pin(true);
      return change({ setCurrentDatabase: { name: statement.database } });
    case "drop":
      await names.pin(statement.name.join(".").toLowerCase());
      return change({ dropTempView: { name: statement.name.join(".") } });
    case "cache":
      return change({ cacheTable: { name: quoted(...statement.name) } });
    case "uncache":
      return change({ uncacheTable: { name: quoted(...statement.name) } });
    case "refresh":
      return change({ refreshTable: { name: quoted(...statement.name) } });
    case "clearCache":
      caches.forget();
      return change({ clearCache: {} });
    default:
      return bug(`The statement ${statement.kind} comes as text`);
  }
}
