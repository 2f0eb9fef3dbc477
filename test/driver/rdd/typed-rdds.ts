// The types that RDD methods infer. This file is only compiled.
import { type RDD, SparkSession, udf } from "minispark";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function holds<Expected>(): <T>(rdd: RDD<T>, ...proof: Same<T, Expected> extends true ? [] : [never]) => void;

const spark = await SparkSession.builder().getOrCreate();
const sc = spark.sparkContext;
const words = sc.textFile("words.txt").flatMap((line) => line.split(" "));
const counts = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b);
const flags = sc.parallelize([
  ["a", true],
  ["b", false],
]);

holds<string>()(words);
holds<number>()(words.map(() => 1));
holds<number>()(sc.parallelize([1, 2]));
holds<[string, number]>()(counts);
holds<[string, number]>()(words.flatMap((word) => [...word].map((letter) => [letter, 1])));
holds<[string, [number, boolean | null]]>()(counts.leftOuterJoin(flags));
holds<[string, [number, number]]>()(counts.mapValues((n) => [n, 1]).reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]]));
holds<[string, number[]]>()(
  counts.aggregateByKey(
    [0, 0],
    ([sum, n], count) => [sum + count, n + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
);
holds<[number, string[]]>()(words.groupBy((word) => word.length));
holds<string>()(
  counts
    .sortBy(([, n]) => n, false)
    .keys()
    .union(words),
);
holds<number>()(
  words.mapPartitions(async function* (all) {
    for (const word of all) yield word.length;
  }),
);
holds<string>()(words.map((word) => word || null).filter((word) => word !== null));
holds<[string, number]>()(words.mapPartitions((all) => [...all].map((word) => [word, 1])));
holds<number>()(words.flatMap((word) => (word ? [1, 2] : [])));
export const twice = <T>(rdd: RDD<T>): RDD<T> => rdd.flatMap((value) => [value, value]).map((value) => value);

const total: number = await counts.values().sum();
const byWord: Map<string, number> = await counts.countByKey();
sc.accumulator(0).add(total + sc.broadcast(byWord).value.size);
counts.toDF("word", "n").select(udf((word: string) => word.length, "int")("word"));

// @ts-expect-error Words are not pairs.
words.reduceByKey((a) => a);
// @ts-expect-error Words are not numbers.
await words.sum();
// @ts-expect-error The merge must give a number.
counts.reduceByKey((a, b) => `${a}${b}`);
