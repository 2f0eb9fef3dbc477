"""Spark's side of `minispark bench streaming`: one session for all queries, in which no row passes through Python."""
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.functions import vector_to_array
from pyspark.sql import functions as F

from session import given, serve, spark, text_stages

# Its package differs between releases.
for package in ("streaming", "streaming.checkpointing"):
    manager = f"org.apache.spark.sql.execution.{package}.FileSystemBasedCheckpointFileManager"
    if spark._jvm.org.apache.spark.util.Utils.classIsLoadable(manager):
        spark.conf.set("spark.sql.streaming.checkpointFileManagerClass", manager)

model = query = None


def fit(training, numFeatures, **params):
    global model
    stages = [*text_stages("text", numFeatures), LogisticRegression(**params)]
    model = Pipeline(stages=stages).fit(spark.read.schema("text STRING, label INT").json(training))


def start(source, out, checkpoint):
    global query
    if "port" in source:
        lines = spark.readStream.format("socket").options(host=given["host"], port=source["port"]).load()
        rows = lines.select(F.from_json("value", given["schema"]).alias("row")).select("row.*")
    else:
        rows = spark.readStream.schema(given["schema"]).json(source["folder"])
    scored = model.transform(rows).select(
        "id",
        F.col("prediction").cast("int"),
        F.when(F.col("prediction") == 1, "positive").otherwise("negative").alias("sentiment"),
        F.array_max(vector_to_array("probability")).alias("probability"),
    )
    query = scored.writeStream.format("csv").options(header=True, checkpointLocation=checkpoint).start(out)


def stop():
    query.stop()


serve(fit, start, stop)
