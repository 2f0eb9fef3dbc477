"""Spark's side of `minispark bench peers`. Each action builds its plan anew, so that no shuffle output is reused."""
from pyspark.ml import Pipeline, classification
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.functions import vector_to_array
from pyspark.sql import functions as F

from session import given, serve, spark, text_stages

model = None


def read(file):
    if file["format"] == "parquet":
        return spark.read.parquet(file["path"])
    reader = spark.read.schema(given["schema"])
    if file["format"] == "json":
        return reader.json(file["path"])
    return reader.csv(file["path"], header=True, escape='"', multiLine=file["multiLine"])


def view(name, file):
    read(file).createOrReplaceTempView(name)


def cache(name, select):
    """Tells whether all that is cached lies in memory."""
    rows = spark.sql(select).cache()
    rows.createOrReplaceTempView(name)
    rows.count()
    return all(info.diskSize() == 0 for info in spark.sparkContext._jsc.sc().getRDDStorageInfo())


def query(sql):
    return spark.sql(sql).collect()


def collect_garbage():
    spark._jvm.System.gc()


def fit(table, classifier, params, vocabSize=None):
    global model
    stages = text_stages("review_text_eng", vocab_size=vocabSize)
    model = Pipeline(stages=[*stages, getattr(classification, classifier)(**params)]).fit(spark.table(table))


def evaluate(table, ranking):
    scored = model.transform(spark.table(table)).select("label", "prediction", ranking).cache()
    cells = scored.groupBy("label", "prediction").count().collect()
    area = BinaryClassificationEvaluator(rawPredictionCol=ranking).evaluate(scored)
    scored.unpersist()
    return {"cells": cells, "areaUnderRoc": area}


def score(file, out):
    positive = vector_to_array("probability")[1].alias("probability")
    model.transform(read(file)).select("review_id", "stars", "prediction", positive).write.parquet(out)


def partitioned_join(count):
    key = "spark.sql.shuffle.partitions"
    rows = spark.table("ratings")
    if count:
        spark.conf.set(key, count)
        rows = rows.repartition(count)
    try:
        lead = F.avg(F.col("stars") - F.col("brand_mean"))
        return rows.join(spark.table("brands"), "brand").groupBy("brand", "review_type").agg(F.count("*"), lead).collect()
    finally:
        spark.conf.set(key, given["settings"][key])


def mean_stars(api, table):
    rows = spark.table(table)
    if api == "DataFrame":
        return rows.groupBy("sentiment").agg(F.avg("stars")).collect()
    if api == "SQL":
        return query(f"SELECT sentiment, avg(stars) FROM {table} GROUP BY sentiment")
    pairs = rows.rdd.map(lambda row: (row[0], (row[1], 1)))
    sums = pairs.reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]), spark.sparkContext.defaultParallelism)
    return [(sentiment, total / count) for sentiment, (total, count) in sums.collect()]


serve(view, cache, query, collect_garbage, fit, evaluate, score, partitioned_join, mean_stars)
