// The tests of the folder source. They share the cluster of queries.test.js.
import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, mkdirSync, openSync, rmSync, utimesSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasProc } from "../../support/processes.js";
import { printed } from "../../support/session.js";
import { collecting, eventually, idLines, places, runOnce, sortedIds } from "./streams.js";

const warningsOf = (work) => printed(work, "error");

export function folderCases(spark) {
  const idsIn = (folder, options) => spark.readStream.schema("id INT").json(folder, options);

  test("a file that is still settling at a trigger does not wait for the next", async () => {
    const { input } = places();
    writeFileSync(join(input, "a.json"), idLines(1));
    const rarely = (writer) => writer.trigger({ processingTime: "1000 hours" });
    const { batches } = await collecting(idsIn(input, { settleTime: "300 milliseconds" }), rarely);
    await eventually(() => expect(batches).toEqual([[{ id: 1 }]]));
  });

  test("a title above the header is passed over, in the first file, in a later one and in one that grows", async () => {
    const { input, arrive } = places();
    const titled = (...ids) => `Monthly report,,\n,,\nid,brand,text\n${ids.map((id) => `${id},Acme,good\n`).join("")}`;
    arrive("a.csv", titled(1, 2, 3));
    await warningsOf(async () => {
      const { drain } = await collecting(spark.readStream.csv(input));
      arrive("b.csv", "text,id,brand\ngood,4,Acme\n");
      arrive("c.csv", titled(5));
      await drain();
      appendFileSync(join(input, "a.csv"), "6,Acme,good\n");
      const rows = (await drain()).sort((a, b) => a.id - b.id);
      expect(rows).toEqual([1, 2, 3, 4, 5, 6].map((id) => ({ id, brand: "Acme", text: "good" })));
    });
  });

  test("gives its files oldest first, as many at a time as asked, without the hidden and unfinished", async () => {
    const { input, arrive } = places();
    ["c", "deep/er/a", "b", "_x", ".y", "_hidden/z"].forEach((name, i) => {
      arrive(`${name}.json`, idLines(i));
      utimesSync(join(input, `${name}.json`), 1000 + i, 1000 + i);
    });
    arrive("upload.json.tmp", idLines(9));
    const { batches, drain } = await collecting(idsIn(input, { maxFilesPerTrigger: 2 }));
    await drain();
    expect(batches.map(sortedIds)).toEqual([[0, 1], [2]]);
    expect(sortedIds(await (await collecting(idsIn(join(input, "[bc]*.json")))).drain())).toEqual([0, 2]);
  });

  test("is watched, in new subfolders too, and after it is made anew", async () => {
    const { input, arrive } = places();
    const { batches } = await collecting(spark.readStream.schema("day INT, id INT").json(input));
    const expectRows = (rows) => eventually(() => expect(batches.flat()).toHaveLength(rows));
    arrive("day=1/a.json", idLines(1));
    await expectRows(1);
    rmSync(input, { recursive: true });
    mkdirSync(input);
    arrive("day=2/a.json", idLines(2));
    await expectRows(2);
    expect(batches.flat().map(Object.values)).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  test("gives what batch jobs append, but not the parts of an append that is unfinished", async () => {
    const { input, arrive } = places();
    const { drain } = await collecting(idsIn(input));
    await spark.range(1, 3).write.mode("append").json(input);
    await spark.range(3, 4).write.mode("append").json(input);
    const id = randomUUID();
    writeFileSync(join(input, `_pending-${id}`), "");
    arrive(`part-00000-${id}.json`, idLines(4));
    expect(sortedIds(await drain())).toEqual([1, 2, 3]);
    rmSync(join(input, `_pending-${id}`));
    expect(sortedIds(await drain())).toEqual([1, 2, 3, 4]);
  });

  test("of CSV has its columns inferred once, and later files matched by name", async () => {
    const { input, checkpoint, arrive } = places();
    await expect(spark.readStream.csv(input).schema()).rejects.toThrow(/holds no file/);
    const rows = [];
    const run = () =>
      runOnce(
        spark.readStream
          .load(input)
          .writeStream.option("checkpointLocation", checkpoint)
          .foreachBatch(async (batch) => rows.push(...(await batch.collect()))),
      );
    arrive("a.csv", "id,text\n1,one\n");
    await run();
    rmSync(join(input, "a.csv"));
    arrive("b.csv", 'text,id\n"two,\nlines",2\n');
    arrive("c.json", '{"id":3,"text":"three"}');
    await run();
    expect(rows).toEqual(["one", "two,\nlines", "three"].map((text, i) => ({ id: i + 1, text })));
  });

  test("of CSV keeps as text what its first file spells unusually, and reports a file with other columns", async () => {
    const { input, arrive } = places();
    arrive("a.csv", "id;day;price\n1;31/01/2024;1,5\n2;02/03/2024;2,25\n");
    const warnings = await warningsOf(async () => {
      const { drain } = await collecting(spark.readStream.csv(input));
      await drain();
      arrive("b.csv", "id;day;colour\n3;04/05/2024;red\n");
      expect((await drain()).map(Object.values)).toEqual([
        [1, "31/01/2024", "1,5"],
        [2, "02/03/2024", "2,25"],
        [3, "04/05/2024", null],
      ]);
    });
    expect(warnings).toMatch(/"day" is streamed as text.*b\.csv: it lacks .*: price.*left out: colour/s);
  });

  test("of JSON reports once each member that its first file lacked, unless the columns were declared", async () => {
    const { input, arrive } = places();
    arrive("a.json", '{"id": 1, "tags": [{"name": "a"}], "user": {"age": 30}}\n');
    const later = '{"id": 2, "colour": "red", "gap": null, "tags": [{"votes": 1}], "user": {"town": "Ely"}}\n';
    const warnings = await warningsOf(async () => {
      const { drain } = await collecting(spark.readStream.json(input));
      for (const name of ["b.json", "c.json"]) {
        await drain();
        arrive(name, later);
      }
      const row = { id: 2, tags: [{ name: null }], user: { age: null } };
      expect((await drain()).slice(1)).toEqual([row, row]);
      arrive("d.json", '{"id": 3}\nnot JSON\n');
      expect((await drain()).slice(3)).toEqual([3, null].map((id) => ({ id, tags: null, user: null })));
    });
    expect(warnings.match(/(?<=the member ")[^"]+(?=" is left out)/g)).toEqual(["colour", "tags.votes", "user.town"]);
    const other = places();
    other.arrive("a.json", later);
    expect(await warningsOf(async () => (await collecting(idsIn(other.input))).drain())).toBe("");
  });

  test("of Parquet or text is read, and so is another stream's output", async () => {
    const { input, output, checkpoint, arrive } = places();
    const writer = spark.readStream.text(input).writeStream.option("checkpointLocation", checkpoint);
    const first = await writer.start(output);
    const { drain } = await collecting(spark.readStream.schema("value STRING").parquet(output));
    arrive("a.txt", "één\ntwee");
    await first.processAllAvailable();
    expect(await drain()).toEqual([{ value: "één" }, { value: "twee" }]);
  });

  test.runIf(hasProc)("keeps back a file that is open for writing, or ends within a record", async () => {
    const { input, arrive } = places();
    const { batches, drain } = await collecting(idsIn(input));
    const descriptor = openSync(join(input, "open.json"), "w");
    writeSync(descriptor, idLines(1));
    writeFileSync(join(input, "cut.json"), `${idLines(3)}{"id":`);
    // Once a file that was written in place after them is through, both have been judged.
    writeFileSync(join(input, "whole.json"), idLines(5));
    await eventually(() => expect(sortedIds(batches.flat())).toEqual([5]));
    appendFileSync(join(input, "cut.json"), "4}\n");
    expect(sortedIds(await drain())).toEqual([3, 4, 5]);
    writeSync(descriptor, idLines(2));
    closeSync(descriptor);
    arrive("last.json", idLines(6));
    await eventually(() => expect(sortedIds(batches.flat())).toEqual([1, 2, 3, 4, 5, 6]));
    expect(batches.map(sortedIds).find((ids) => ids.includes(1))).toContain(2);
  });

  test("gives what is added to a file, under its header, and reports one that is replaced", async () => {
    const { input, checkpoint, arrive } = places();
    const start = () =>
      collecting(spark.readStream.schema("id INT, text STRING").csv(input, { header: true }), (writer) =>
        writer.option("checkpointLocation", checkpoint),
      );
    arrive("a.csv", "id,text\n1,one");
    const first = await start();
    await first.drain();
    appendFileSync(join(input, "a.csv"), "\n2,two\n");
    expect((await first.drain()).map(({ text }) => text)).toEqual(["one", "two"]);
    await first.query.stop();
    appendFileSync(join(input, "a.csv"), "3,three\n");
    const { drain } = await start();
    expect(await drain()).toEqual([{ id: 3, text: "three" }]);
    const warnings = await warningsOf(() => (arrive("a.csv", "id,text\n7,seven\n8,eight\n9,nine\n10,ten\n"), drain()));
    expect(warnings).toMatch(/a\.csv was changed after it had been read.*new name/);
    expect(await drain()).toHaveLength(1);
  });

  test("repeats a batch as it was, though one of its files has grown and another has gone", async () => {
    const { input, checkpoint, arrive } = places();
    const inCheckpoint = (writer) => writer.option("checkpointLocation", checkpoint);
    arrive("a.json", idLines(1));
    arrive("b.json", idLines(2));
    const failing = inCheckpoint(idsIn(input).writeStream).foreachBatch(() => Promise.reject(new Error("down")));
    await expect(runOnce(failing)).rejects.toThrow("down");
    appendFileSync(join(input, "a.json"), idLines(3));
    rmSync(join(input, "b.json"));
    const warnings = await warningsOf(async () => {
      const { batches, drain } = await collecting(idsIn(input), inCheckpoint);
      await drain();
      expect(batches.map(sortedIds)).toEqual([[1], [3]]);
    });
    expect(warnings).toMatch(/b\.json was removed before it could be read/);
  });

  test("reports a malformed record and an unreadable file, goes on, and reads that file once it is mended", async () => {
    const { input, arrive } = places();
    arrive("a.json", `${idLines(1)}{"id": oops}\n${idLines(2)}`);
    arrive("b.json", '[{"id": 3},\n{"id": 4},\n');
    const warnings = await warningsOf(async () => {
      const { query, drain } = await collecting(idsIn(input, { mode: "DROPMALFORMED" }));
      expect(sortedIds(await drain())).toEqual([1, 2]);
      expect(query.recentProgress.reduce((sum, each) => sum + each.numMalformedRows, 0)).toBe(1);
      arrive("b.json", '[{"id": 3},\n{"id": 4}]\n');
      expect(sortedIds(await drain())).toEqual([1, 2, 3, 4]);
    });
    expect(warnings).toMatch(/b\.json is skipped.*never closes/);
    expect(warnings).toMatch(/a\.json, line 2: this line is not a valid JSON object/);
  });

  test("ends the query for an error of the query, or with FAILFAST, and skips nothing", async () => {
    const { input, arrive } = places();
    arrive("a.json", `${idLines(0)}nonsense\n`);
    const run = (frame) => runOnce(frame.writeStream.format("noop"));
    await expect(run(idsIn(input, { mode: "FAILFAST" }))).rejects.toThrow(/a\.json, line 2/);
    await expect(run(idsIn(input).selectExpr("1 / id"))).rejects.toThrow(/by zero/i);
    await expect(run(idsIn(join(input, "absent")))).rejects.toThrow(/does not exist/);
    await expect(run(idsIn(input, { maxFilePerTrigger: 1 }))).rejects.toThrow(/maxfilepertrigger/);
  });
}
