// The columns of a CSV table match its files by position. This warns when a file's header says otherwise.
import { fullName, type TableEntry } from "./metadata.js";
import { readOptions } from "./table-options.js";
import { dataFiles } from "./warehouse.js";

const FILES_CHECKED = 100;
const DIFFERENCES_SHOWN = 3;

/** Hive's names cannot hold dots or spaces, so `reviews.text` is declared as `reviews_text`. */
const essence = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function differences(header: string[], declared: string[]): string[] {
  const found = declared.flatMap((name, i) =>
    i >= header.length || essence(header[i]) === essence(name) || /^_c\d+$/.test(header[i])
      ? []
      : `column ${i + 1} is ${JSON.stringify(header[i].slice(0, 60))} in the file and "${name}" in the table`,
  );
  return [
    ...(header.length === declared.length
      ? []
      : [`the file has ${header.length} columns and the table ${declared.length}`]),
    ...found.slice(0, DIFFERENCES_SHOWN),
    ...(found.length > DIFFERENCES_SHOWN ? [`${found.length - DIFFERENCES_SHOWN} more differ`] : []),
  ];
}

export class HeaderCheck {
  private readonly checked = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {}

  async run(table: TableEntry): Promise<void> {
    const { skiplines, ...options } = table.options;
    const hasHeader = skiplines === undefined ? options.header?.toLowerCase() === "true" : skiplines === "1";
    if (table.format !== "csv" || table.location === undefined || !hasHeader) return;
    const declared = table.columns.map(({ name }) => name).filter((name) => !table.partitionBy.includes(name));
    const { describeCsv } = await import("../../engine/formats/csv/csv-layout.js");
    const reported = new Set<string>();
    for (const file of (await dataFiles(table.location)).slice(0, FILES_CHECKED)) {
      const key = JSON.stringify([fullName(table), declared, file]);
      if (this.checked.has(key)) continue;
      this.checked.add(key);
      // A file that cannot be read is for the query to report.
      const layout = await describeCsv(file, { ...readOptions(options), header: "true" }, () => {}).catch(() => {});
      const found = layout?.names.length ? differences(layout.names, declared).join("; ") : "";
      if (found === "" || reported.has(found)) continue;
      reported.add(found);
      this.warn(
        `the header of ${file.path} disagrees with the table ${fullName(table)}: ${found}. Columns match by position; declare them in the file's order.`,
      );
    }
  }
}
