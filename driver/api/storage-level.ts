// Spark's storage levels, which DataFrame.persist accepts.

const LEVELS = [
  "NONE",
  "MEMORY_ONLY",
  "MEMORY_ONLY_2",
  "MEMORY_ONLY_SER",
  "MEMORY_AND_DISK",
  "MEMORY_AND_DISK_2",
  "MEMORY_AND_DISK_SER",
  "MEMORY_AND_DISK_DESER",
  "DISK_ONLY",
  "DISK_ONLY_2",
  "OFF_HEAP",
] as const;

export type StorageLevel = (typeof LEVELS)[number];

/**
 * `NONE` keeps nothing. Every other level keeps one copy: in memory, and past the executor's budget on disk.
 *
 * @example
 * reviews.persist(StorageLevel.MEMORY_AND_DISK);
 */
export const StorageLevel = Object.freeze(Object.fromEntries(LEVELS.map((level) => [level, level]))) as {
  readonly [Level in StorageLevel]: Level;
};
