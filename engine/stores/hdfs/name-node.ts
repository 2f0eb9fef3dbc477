// Speaks WebHDFS: operations on a NameNode, its redirects to DataNodes, and its failures in our words.
import { type ClientRequest, type IncomingMessage, request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { errorCode } from "../../errors.js";
import type { HdfsAccess } from "../access.js";
import type { StoreUrl } from "../paths.js";
import { type Cause, joined, StoreError, withRetries } from "../requests.js";

export interface Operation {
  method: "GET" | "PUT" | "DELETE";
  op: string;
  path: string;
  /** Completes "cannot be". */
  verb: string;
  parameters?: Record<string, string | number | boolean>;
}

/** By the Java exception that the server names. */
const CAUSES: Record<string, [Cause, remedy: string]> = {
  FileNotFoundException: ["missing", "Check that nothing removes it while the job runs."],
  FileAlreadyExistsException: ["exists", "Choose another path."],
  PathIsNotEmptyDirectoryException: ["exists", "Empty it first."],
  ParentNotDirectoryException: ["below a file", "A part of that path is a file; choose another path."],
  AccessControlException: ["denied", "Check its permissions, or set HADOOP_USER_NAME to a user who has them."],
  SecurityException: ["other", "Check HADOOP_USER_NAME, or the setting minispark.hdfs.delegationToken."],
  InvalidToken: ["other", "Get a new delegation token."],
  StandbyException: ["other", "Use the address of the active NameNode."],
  SafeModeException: ["passing", "Run again once the NameNode has left safe mode."],
  RetriableException: ["passing", "Run again once the NameNode is ready."],
  DSQuotaExceededException: ["other", "Free some space within the quota."],
  NSQuotaExceededException: ["other", "Remove some files, or have the quota raised."],
  IllegalArgumentException: ["other", "Check the path: HDFS allows no colon in a name."],
  InvalidPathException: ["other", "Check the path: HDFS allows no colon in a name."],
};
const LONGEST_QUOTE = 300;

/** A server was silent, so asking it anything else would only take as long again. */
export class NoAnswer extends StoreError {}

/** Most operations report a file in the middle of a path as a folder that may not be entered; only their words tell. */
const trueException = (exception: string, message: string): string =>
  exception === "AccessControlException" && message.includes("is not a directory")
    ? "ParentNotDirectoryException"
    : exception;

function remoteException(body: Buffer): { exception?: string; message?: string } {
  try {
    return (JSON.parse(body.toString()) as { RemoteException?: object }).RemoteException ?? {};
  } catch {
    return {};
  }
}

export class NameNode {
  constructor(
    readonly url: StoreUrl,
    readonly access: HdfsAccess,
  ) {}

  /** The path within HDFS. */
  nameOf(path: string): string {
    return path.slice(this.url.root.length) || "/";
  }

  /** An operation that the NameNode answers itself. `onRetry` hears that an attempt may have worked unanswered. */
  ask<T>(operation: Operation, onRetry?: () => void): Promise<T> {
    return withRetries(this.access.attempts, async (attempt) => {
      if (attempt > 1) onRetry?.();
      const url = this.urlOf(operation);
      const answer = await this.exchange(operation, url);
      const text = (await this.bodyOf(answer, operation, url)).toString();
      try {
        if (answer.statusCode === 200) return JSON.parse(text || "{}") as T;
      } catch {
        // It is reported below.
      }
      throw this.notWebHdfs(operation, url, answer);
    });
  }

  /** The answer to an OPEN, from the DataNode that the NameNode names, or from a gateway that answers itself. */
  async open(operation: Operation): Promise<IncomingMessage> {
    let url = this.urlOf(operation);
    let answer = await this.exchange(operation, url);
    if (answer.statusCode !== 200)
      answer = await this.exchange(operation, (url = this.redirect(answer, operation, url)));
    if (answer.statusCode === 200) return answer;
    throw this.notWebHdfs(operation, url, answer.resume());
  }

  /** The first step of a CREATE, which sends no data: where to send it. */
  async whereToWrite(operation: Operation): Promise<URL> {
    const url = this.urlOf(operation);
    return this.redirect(await this.exchange(operation, url), operation, url);
  }

  /** Starts a request, whose body is the caller's to write and end. `answer` fails for an error status. */
  begin(operation: Operation, url: URL): { request: ClientRequest; answer: Promise<IncomingMessage> } {
    const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, {
      method: operation.method,
      headers: { "Content-Type": "application/octet-stream", "X-XSRF-HEADER": "minispark" },
    });
    const answer = new Promise<IncomingMessage>((resolve, reject) => {
      request.on("response", resolve).on("error", (error) => reject(this.silent(error, operation, url)));
    }).then(async (response) => {
      if ((response.statusCode ?? 0) < 400) return response;
      throw this.refused(response, await this.bodyOf(response, operation, url), operation, url);
    });
    return { request, answer };
  }

  silent(error: unknown, operation: Operation, url = this.urlOf(operation)): StoreError {
    const cause = errorCode(error) ?? (error instanceof Error ? error.message : String(error));
    const remedy = this.isNameNode(url)
      ? "Check that it is running, and that this is its web port"
      : "Check that it is running, and that this machine can reach it by that name";
    return new NoAnswer(this.told(operation, `${this.serverAt(url)} did not answer (${cause}). ${remedy}.`), "passing");
  }

  failure(operation: Operation, cause: Cause, text: string): StoreError {
    return new StoreError(this.told(operation, text), cause);
  }

  private told({ path, verb }: Operation, text: string): string {
    const { token } = this.access;
    return `${path} cannot be ${verb}. ${token ? text.replaceAll(token, "*********") : text}`;
  }

  private exchange(operation: Operation, url: URL): Promise<IncomingMessage> {
    const { request, answer } = this.begin(operation, url);
    request.setTimeout(this.access.timeoutMillis, () => request.destroy(new Error("timed out"))).end();
    return answer;
  }

  private urlOf({ op, path, parameters = {} }: Operation): URL {
    const { address, user, token } = this.access;
    const query = Object.entries({ op, ...(token ? { delegation: token } : { "user.name": user }), ...parameters });
    const name = this.nameOf(path).split("/").map(encodeURIComponent).join("/");
    return new URL(
      `${address}/webhdfs/v1${name}?${query.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&")}`,
    );
  }

  private redirect(answer: IncomingMessage, operation: Operation, from: URL): URL {
    const { location = "" } = answer.resume().headers;
    if (answer.statusCode !== 307 || !/^https?:/.test(location) || !URL.canParse(location))
      throw this.notWebHdfs(operation, from, answer);
    const to = new URL(location);
    if (from.protocol === "http:" || to.protocol === "https:") return to;
    const text = `${this.serverAt(from)} sends its data through ${to.origin}, without TLS. Turn TLS on for the DataNodes.`;
    throw this.failure(operation, "other", text);
  }

  private bodyOf(answer: IncomingMessage, operation: Operation, url: URL): Promise<Buffer> {
    return joined(answer).catch((error: unknown) => {
      throw this.silent(error, operation, url);
    });
  }

  private refused(answer: IncomingMessage, body: Buffer, operation: Operation, url: URL): StoreError {
    const { exception, message = "" } = remoteException(body);
    const [server, status] = [this.serverAt(url), answer.statusCode ?? 0];
    if (exception === undefined && status === 401) {
      const remedy = "minispark does not speak Kerberos; give a token as the setting minispark.hdfs.delegationToken.";
      return this.failure(operation, "other", `${server} wants a login. ${remedy}`);
    }
    if (exception === undefined && status < 500) return this.notWebHdfs(operation, url, answer);
    // A DataNode that fails, or none being left, comes as a plain IOException.
    const [cause, remedy] = CAUSES[trueException(exception ?? "", message)] ?? [
      status === 400 ? "other" : "passing",
      "Check the health of HDFS.",
    ];
    const words = message.split("\n")[0].slice(0, LONGEST_QUOTE).replace(/\.$/, "");
    const said = exception ? `${exception} (${words})` : `HTTP ${status}`;
    return this.failure(operation, cause, `${server} answered ${said}. ${remedy}`);
  }

  private notWebHdfs(operation: Operation, url: URL, { statusCode }: IncomingMessage): StoreError {
    const text = `${url.origin} answered HTTP ${statusCode}, and not as WebHDFS does. Use the NameNode's web port, usually 9870.`;
    return this.failure(operation, "other", text);
  }

  private isNameNode(url: URL): boolean {
    return url.origin === new URL(this.access.address).origin;
  }

  private serverAt(url: URL): string {
    return `The HDFS ${this.isNameNode(url) ? "NameNode" : "DataNode"} at ${url.origin}`;
  }
}
