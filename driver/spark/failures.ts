// Words the ways in which a call to Spark fails.
import { existsSync } from "node:fs";
import { MinisparkError } from "../../engine/errors.js";
import { hideSecrets } from "../../engine/secrets.js";
import type { ErrorDetail } from "../../proto/spark/messages.js";
import type { CallFailure } from "../../proto/spark/transport.js";
import type { SparkAddress } from "./address.js";
import { SparkError } from "./spark-error.js";

function missingPath(message: string): string {
  const path = /Path does not exist: (?:\w+:(?:\/\/[^/]*)?)?(\/.*?)\.(?: SQLSTATE|$)/m.exec(message)?.[1];
  return path !== undefined && existsSync(path)
    ? "It exists on this machine, but Spark opens paths on the cluster. Copy it to a store that the cluster reads, such as S3 or HDFS, and pass that URL."
    : "Spark opens paths on the cluster, not on this machine; check the path there.";
}

const REMEDIES: [errorClass: RegExp, remedy: (message: string) => string][] = [
  [/^PATH_NOT_FOUND/, missingPath],
  [/^PATH_ALREADY_EXISTS/, () => "On the command line, that is --overwrite."],
  [/^DATA_SOURCE_NOT_FOUND/, () => "On Spark a format needs its own connector: start the server with its --packages."],
  [/^INVALID_TEMP_OBJ_REFERENCE/, () => "On Spark, a file that is read in place is a temporary view too."],
  [/UnsupportedFileSystemException$/, () => "The cluster has no such file system. Apache Spark reads S3 as s3a://."],
];

/** Spark follows its sentence with the whole plan or a stack, which `--verbose` shows. */
const sentenceOf = (message: string): string =>
  message.split(/;?\n(?:\tat |JVM stacktrace)|(?<=SQLSTATE: \w{5}[^\n]*);\n/)[0].trim();

/** `chain` is an error and then its causes. */
export function sparkError(chain: ErrorDetail[]): SparkError {
  const classified = chain.filter(({ condition }) => condition?.errorClass);
  // Spark numbers the conditions that it has not named yet, and those often only wrap one that it has.
  const isNumbered = (errorClass = ""): boolean => errorClass.startsWith("_LEGACY");
  const first = classified.find(({ condition }) => !isNumbered(condition?.errorClass)) ?? classified[0] ?? chain[0];
  const errorClass = first.condition?.errorClass || (chain.at(-1)?.classes[0] ?? "UNKNOWN");
  const [own, root] = [first, chain[chain.length - 1]].map(({ message = "" }) => sentenceOf(message));
  const remedy = REMEDIES.find(([pattern]) => pattern.test(errorClass))?.[1](own);
  const lines = [
    own.includes(errorClass) || isNumbered(errorClass) ? own : `[${errorClass}] ${own}`,
    own.includes(root) ? [] : `Caused by: ${root}`,
    remedy ?? [],
  ];
  const error = new SparkError(hideSecrets(lines.flat().join("\n")), errorClass, first.condition?.sqlState);
  error.stack += chain.map(({ classes, message }) => hideSecrets(`\nFrom Spark: ${classes[0]}: ${message}`)).join("");
  return error;
}

/** What the trailer of a failed call says, which is cut short and has no causes. */
export function briefOf({ info, message }: CallFailure): ErrorDetail {
  const { errorClass, sqlState } = info?.metadata ?? {};
  return { classes: [info?.reason ?? "UNKNOWN"], message, condition: { errorClass, sqlState } };
}

const causeOf = ({ message }: CallFailure): string =>
  hideSecrets(
    message.replace(/^No connection established\. Last error: (Error: )?|\.? ?Resolution note:.*/gs, "").trim(),
  ) || "the connection closed";

export function unreachable({ address, useTls }: SparkAddress, failure?: CallFailure): MinisparkError {
  const cause = failure ? causeOf(failure) : "it does not answer";
  const remedy = /certificate/i.test(cause)
    ? "Check its certificate; NODE_EXTRA_CA_CERTS names a file of further authorities to trust."
    : `Check the address, that the server runs, and whether it ${useTls ? "speaks TLS (use_ssl)" : "needs use_ssl=true"}.`;
  return new MinisparkError(
    `The Spark Connect server at ${address} cannot be reached (${cause}). ${remedy}`,
    "retryable",
  );
}

export function connectionLost({ address }: SparkAddress, failure: CallFailure, seconds: number): MinisparkError {
  return new MinisparkError(
    `The connection to the Spark Connect server at ${address} was lost, and did not come back in ${seconds} s (${causeOf(failure)}). ` +
      "Check that the server runs, and run the job again. The setting minispark.connect.retrySeconds waits longer.",
    "retryable",
  );
}

export function sessionLost({ address }: SparkAddress): MinisparkError {
  return new MinisparkError(
    `The Spark Connect server at ${address} no longer has this session or its query: it has restarted, or closed them as idle. Run the job again.`,
    "retryable",
  );
}

/** For a call that failed before Spark saw it. */
export function refusedCall({ address, hasToken }: SparkAddress, failure: CallFailure): MinisparkError {
  const server = `The Spark Connect server at ${address}`;
  const how = "as sc://host:port/;token=... or in SPARK_CONNECT_AUTHENTICATE_TOKEN";
  switch (failure.code) {
    case "UNAUTHENTICATED":
    case "PERMISSION_DENIED":
      return new MinisparkError(
        hasToken
          ? `${server} rejected the token. Pass a valid one, ${how}.`
          : `${server} needs a token. Pass it ${how}.`,
      );
    case "RESOURCE_EXHAUSTED":
      return new MinisparkError(
        `${server} refused a request as too large (${causeOf(failure)}). Put large rows in files rather than createDataFrame, or raise its spark.connect.grpc.maxInboundMessageSize.`,
      );
    case "UNIMPLEMENTED":
      return new MinisparkError(`${address} does not answer as Spark Connect 4 does. Check the host and the port.`);
    default:
      return new MinisparkError(
        `${server} failed a call (${failure.code}: ${causeOf(failure)}). See its log.`,
        "retryable",
      );
  }
}
