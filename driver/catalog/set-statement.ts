// What SET and RESET do to the settings of a session.
import { type Conf, settingsFrom } from "../../engine/settings.js";
import type { SettingStatement } from "../../engine/sql/statements/statement.js";

/** RESET goes back to `initial`. */
export function applySetting(statement: SettingStatement, conf: Conf, initial: Conf): void {
  const { key } = statement;
  if (statement.kind === "reset") {
    for (const each of key === undefined ? Object.keys({ ...conf, ...initial }) : [key]) {
      if (Object.hasOwn(initial, each)) conf[each] = initial[each];
      else delete conf[each];
    }
  } else if (key !== undefined && statement.value !== undefined) {
    settingsFrom({ ...conf, [key]: statement.value });
    conf[key] = statement.value;
  }
}
