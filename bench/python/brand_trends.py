"""The steps of jobs/brand-trends.ts in PySpark, without MongoDB. It saves the figures of the charts, and draws none.

The table uses Spark's own CSV reader: Hive's cannot read a review of several lines, and its metastore is slow to start.
"""
import csv
import gzip
import json
import os

from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression, NaiveBayes
from pyspark.ml.feature import RegexTokenizer, StopWordsRemover
from pyspark.ml.functions import vector_to_array
from pyspark.sql import Window, functions as F

from session import given, spark, stop, text_stages

BLANKS = " \t\n\r\v\f\xa0\u3000"
RECOMMENDS = "try_cast(reviews_doRecommend AS BOOLEAN)"
source, out = given["input"], given["out"]


def save_csv(name, rows):
    rows.coalesce(1).write.csv(os.path.join(out, name), header=True, escape='"')


def trimmed(name):
    return F.btrim(name, F.lit(BLANKS))


def is_blank(name):
    return F.col(name).isNull() | (trimmed(name) == "")


# 1. The external table
with (gzip.open if source.endswith(".gz") else open)(source, "rt", encoding="utf-8-sig", newline="") as file:
    names = [name.replace(".", "_") for name in next(csv.reader(file))]
columns = ", ".join("`" + name.replace("`", "``") + "` STRING" for name in names)
location = source.replace("\\", "\\\\").replace("'", "\\'")
spark.sql("CREATE DATABASE sentimentdb")
spark.sql(f"""
    CREATE TABLE sentimentdb.reviews ({columns}) USING csv
    OPTIONS (path '{location}', header true, escape '"', multiLine true)""")
table = spark.table("sentimentdb.reviews")
if "primaryCategories" not in names:
    table = table.withColumn("primaryCategories", F.substring_index("categories", ",", 1))
table = table.select("brand", "primaryCategories", "reviews_text", "reviews_rating", "reviews_date", "reviews_doRecommend")

# 2. The rows with text, labelled and split by their text
stars = trimmed("reviews_rating").try_cast("double")
reason = (
    F.when(is_blank("reviews_text"), "no text")
    .when(is_blank("reviews_rating"), "no rating")
    .when(stars.isNull() | ~stars.between(1, 5), "invalid rating")
)
fates = dict(table.groupBy(reason).count().collect())
bucket = F.crc32(F.concat(F.lit("42:"), F.regexp_replace(F.lower("reviews_text"), r"[^\p{L}\p{N}]+", ""))) % 100
reviews = (
    table.filter(reason.isNull())
    .withColumns({"label": (stars >= 3).cast("int"), "part": F.when(bucket < 80, "train").otherwise("test")})
    .repartition(8)
    .cache()
)
sizes = reviews.groupBy("part", "label").count().collect()
train, test = (reviews.filter(F.col("part") == part) for part in ("train", "test"))

# 3. The two models
features = Pipeline(stages=text_stages("reviews_text")).fit(train)
regression = LogisticRegression(maxIter=10).fit(features.transform(train))
bayes = NaiveBayes().fit(features.transform(train))


def scores_of(model):
    cells = model.transform(features.transform(test)).groupBy("label", "prediction").count().collect()
    return {"accuracy": sum(n for label, predicted, n in cells if label == predicted) / sum(n for *_, n in cells)}


scores = {"logistic-regression": scores_of(regression), "naive-bayes": scores_of(bayes)}

# 4. Every review with its prediction
scored = regression.transform(features.transform(reviews))
scored = scored.drop("words", "filtered", "tf", "features", "rawPrediction").cache()
results = scored.select(
    *["brand", "primaryCategories", "reviews_text", "reviews_rating", "reviews_doRecommend", "prediction"],
    F.array_max(vector_to_array("probability")).alias("probability"),
)
save_csv("results.csv", results)

# 5. By category and brand
results.createOrReplaceTempView("results")
trends = spark.sql(f"""
    SELECT primaryCategories, brand,
           count(*) AS total_reviews,
           count_if(prediction = 1) AS positive_reviews,
           count_if(prediction = 0) AS negative_reviews,
           round(100 * count_if(prediction = 1) / count(*), 2) AS positive_percentage,
           round(100 * count_if({RECOMMENDS}) / nullif(count({RECOMMENDS}), 0), 2) AS recommend_percentage
    FROM results
    GROUP BY primaryCategories, brand
    ORDER BY positive_percentage DESC, total_reviews DESC, primaryCategories, brand""")
trends.write.mode("overwrite").saveAsTable("sentimentdb.trend_summary")
save_csv("trend_summary.csv", trends)
trends.show(10)

# 6. The figures of the charts
rows = scored.withColumns({
    "sentiment": F.when(F.col("prediction") == 1, "positive").otherwise("negative"),
    "month": F.date_format(F.col("reviews_date").try_cast("date"), "yyyy-MM"),
})
counts = [F.count_if(F.col("prediction") == 1).alias("positive"), F.count_if(F.col("prediction") == 0).alias("negative")]
for name, key in (("brand", "brand"), ("category", "primaryCategories"), ("month", "month")):
    save_csv(f"charts/sentiment_by_{name}.csv", rows.groupBy(key).agg(*counts).orderBy(key))
rate = F.round(F.avg(F.expr(RECOMMENDS).cast("int")) * 100, 2).alias("recommend_percentage")
answers = F.count(F.expr(RECOMMENDS)).alias("answers")
save_csv("charts/recommend_by_sentiment.csv", rows.groupBy("sentiment").agg(answers, rate).orderBy("sentiment"))
tokens = RegexTokenizer(
    inputCol="reviews_text", outputCol="tokens", pattern=r"[\p{L}\p{M}]+(?:'\p{L}+)?", gaps=False, minTokenLength=2
)
words = StopWordsRemover(inputCol="tokens", outputCol="kept").transform(tokens.transform(rows))
place = F.row_number().over(Window.partitionBy("sentiment").orderBy(F.desc("count"), "word"))
cloud = words.select("sentiment", F.explode("kept").alias("word")).groupBy("sentiment", "word").count()
cloud = cloud.withColumn("place", place).filter("place <= 100").orderBy("sentiment", "place").drop("place")
save_csv("charts/word_cloud.csv", cloud)

split = {part: sum(n for own, _, n in sizes if own == part) for part in ("train", "test")}
with open(os.path.join(out, "summary.json"), "w") as file:
    json.dump({"rows": {"read": sum(fates.values()), "used": fates[None]}, "split": split, "scores": scores}, file)
stop()
