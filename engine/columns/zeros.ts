// Both floating-point zeros are one key, and the key that stands for them is the positive one.
import * as C from "./column.js";

export function withoutNegativeZero(column: C.Column): C.Column {
  switch (column.layout) {
    case "fixed": {
      const { values, validity } = column;
      if (!(values instanceof Float64Array || values instanceof Float32Array)) return column;
      return C.fixedColumn(
        values.map((value) => value + 0),
        validity,
      );
    }
    case "list":
      return C.listColumn(column.offsets, withoutNegativeZero(column.items), column.validity);
    case "struct":
      return C.structColumn(column.length, column.members.map(withoutNegativeZero), column.validity);
    default:
      return column;
  }
}
