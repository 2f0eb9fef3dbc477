"""Writes real Spark's answer under each statement in queries/*.sql. README.md describes the format and the command."""

import argparse
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession
from pyspark.sql.functions import col, hex

VERSION = "4.3.0"
HERE = Path(__file__).resolve().parent
ANSWER = ("--:", "-->", "--!")


def entries(path):
    """The file as statements, each with the comments above it and the answer below it."""
    found, comments, lines = [], [], []
    for line in path.read_text("utf-8").split("\n"):
        if line.startswith(ANSWER):
            found[-1]["answer"].append(line)
        elif not lines and line.startswith("--"):
            comments.append(line)
        elif line:
            lines.append(line)
            if line.endswith(";"):
                found.append({"comments": comments, "sql": "\n".join(lines)[:-1], "answer": []})
                comments, lines = [], []
    if comments or lines:
        raise SystemExit(f"{path} does not end with a statement. End the last one with a semicolon.")
    return found


def is_query(sql):
    return re.match(r"(?i)\(|(select|with|values|from|table)\b", sql) is not None


def is_ordered(sql):
    outer, count = re.sub(r"'[^']*'", "", sql), 1
    while count:
        outer, count = re.subn(r"\([^()]*\)", " ", outer)
    return re.search(r"(?i)\border by\b", outer) is not None


def error_class(error):
    condition = error.getCondition() if hasattr(error, "getCondition") else None
    if condition:
        return condition
    # An error raised on another thread arrives wrapped, with its condition only in the text.
    wrapped = re.search(r"\[([A-Z_.]{8,})\]", str(error))
    return wrapped[1] if wrapped else type(error).__name__


def answer(spark, sql):
    def line(prefix, value):
        return f"{prefix} {json.dumps(value, ensure_ascii=False)}"

    try:
        frame = spark.sql(sql)
        types = [field.dataType.simpleString() for field in frame.schema]
        names = [f"c{i}" for i in range(len(types))]
        texts = [hex(col(name)) if kind == "binary" else col(name).cast("string") for name, kind in zip(names, types)]
        rows = [line("-->", list(row)) for row in frame.toDF(*names).select(*texts).collect()] if names else []
    except Exception as error:
        name = error_class(error)
        print(f"  {name}: {' '.join(sql.split())[:110]}", flush=True)
        return [f"--! {name}"]
    header = line("--:", [f"{name}: {kind}" for name, kind in zip(frame.columns, types)])
    return [header, *(rows if is_ordered(sql) else sorted(rows))]


def add_tpch_tables(spark, folder):
    script = f"import('{(HERE / 'tpch-data.js').as_uri()}').then((m) => console.log(JSON.stringify(m.writeTpch(process.argv[1]))))"
    for table in json.loads(subprocess.check_output(["node", "-e", script, folder])):
        spark.read.schema(table["schema"]).csv(table["path"], sep="|").createOrReplaceTempView(table["name"])


def record(spark, path, everything):
    statements, changed = entries(path), []
    for entry in statements:
        sql = entry["sql"]
        if setting := re.fullmatch(r"SET (\S+)=(.*)", sql):
            changed.append((setting[1], spark.conf.get(setting[1])))
            spark.conf.set(setting[1], setting[2])
        elif everything or not entry["answer"] or not is_query(sql):
            entry["answer"] = answer(spark, sql)
    for key, value in reversed(changed):
        spark.conf.set(key, value)
    blocks = ("\n".join([*entry["comments"], entry["sql"] + ";", *entry["answer"]]) for entry in statements)
    path.write_text("\n\n".join(blocks) + "\n", "utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="by default, all of queries/")
    parser.add_argument("--all", action="store_true", help="also replace the answers that are already there")
    options = parser.parse_args()
    if pyspark.__version__ != VERSION:
        raise SystemExit(f"This is pyspark {pyspark.__version__}. Install pyspark=={VERSION}, which gave the other answers.")
    paths = [path.resolve() for path in options.files] or sorted((HERE / "queries").glob("*.sql"))
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        settings = {
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.log.level": "OFF",
            "spark.sql.session.timeZone": "UTC",
            "spark.sql.warehouse.dir": f"{folder}/warehouse",
            # The rest only makes tiny queries quicker.
            "spark.sql.shuffle.partitions": "1",
            "spark.sql.adaptive.enabled": "false",
            "spark.python.sql.dataFrameDebugging.enabled": "false",
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m",
        }
        spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
        for logger in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
            pyspark.logger.PySparkLogger.getLogger(logger).disabled = True
        for entry in entries(HERE / "tables.sql"):
            spark.sql(entry["sql"])
        if any(path.stem == "tpch" for path in paths):
            add_tpch_tables(spark, folder)
        for path in paths:
            print(path.name, flush=True)
            record(spark, path, options.all)
        spark.stop()


if __name__ == "__main__":
    main()
