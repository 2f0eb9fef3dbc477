// How figures are written: to three significant digits, which is more than any of them is known to.
import type { Timing } from "../harness/measure.js";

export const formatCount = (count: number): string => Math.round(count).toLocaleString("en-US");

export const formatPercent = (share: number): string => `${(share * 100).toFixed(1)}%`;

export const formatNumber = (value: number): string =>
  value.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

export const formatSeconds = (seconds: number): string =>
  seconds < 0.9995 ? `${formatNumber(seconds * 1000)} ms` : `${formatNumber(seconds)} s`;

export const formatRange = ({ min, max }: Timing): string =>
  min === max ? "" : `${formatSeconds(min)} to ${formatSeconds(max)}`;

export const formatBytes = (bytes: number | null): string =>
  bytes === null ? "unknown" : `${bytes < 1e7 ? formatNumber(bytes / 1e6) : formatCount(bytes / 1e6)} MB`;

export const counted = (count: number, thing: string): string =>
  `${formatCount(count)} ${thing}${count === 1 ? "" : "s"}`;
