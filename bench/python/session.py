"""What the PySpark programs share: their session, and the lines that they exchange with the benchmark."""
import json
import sys

from pyspark.ml.feature import IDF, CountVectorizer, HashingTF, StopWordsRemover, Tokenizer
from pyspark.sql import SparkSession

given = json.loads(sys.argv[1])
spark = SparkSession.builder.master(given["master"]).config(map=given["settings"]).getOrCreate()
spark.sparkContext.setLogLevel("ERROR")


def say(**reply):
    """The mark tells a reply from whatever else Spark prints. Timestamps are written as JavaScript writes them."""
    line = json.dumps(reply, default=lambda time: time.isoformat(timespec="milliseconds") + "Z")
    print(f"\nminispark-reply {line}", flush=True)


def serve(*actions):
    """Greets, and then answers each line of input, which names an action and its arguments, until the input ends."""
    java = spark._jvm.System.getProperty("java.version")
    say(answer={"spark": spark.version, "java": java, "python": sys.version.split()[0]})
    by_name = {action.__name__: action for action in actions}
    for line in sys.stdin:
        name, arguments = json.loads(line)
        try:
            say(answer=by_name[name](**arguments))
        except Exception as error:
            say(error=str(error)[:1000])
    stop()


def stop():
    """Waits for the JVM, which would otherwise outlive this process."""
    jvm = spark.sparkContext._gateway.proc
    spark.stop()
    jvm.stdin.close()
    jvm.wait()


def text_stages(text, num_features=1 << 18, vocab_size=None):
    counter = CountVectorizer(vocabSize=vocab_size) if vocab_size else HashingTF(numFeatures=num_features)
    return [
        Tokenizer(inputCol=text, outputCol="words"),
        StopWordsRemover(inputCol="words", outputCol="filtered"),
        counter.setInputCol("filtered").setOutputCol("tf"),
        IDF(inputCol="tf", outputCol="features"),
    ]
