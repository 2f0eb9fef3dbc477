// Time zones: the offset from UTC at an instant, and the instant of a wall-clock time.

const DAY = 86_400;
/** Intl handles about 270,000 years either side of 1970. */
const LIMIT = 8e12;

export class Zone {
  private readonly offsetsByDay = new Map<number, number>();

  /** `rules` is a fixed offset in seconds, or a formatter that prints the offset. */
  constructor(private readonly rules: number | Intl.DateTimeFormat) {}

  /** Seconds east of UTC at `instant`, which is in seconds since 1970. */
  offsetAt(instant: number): number {
    if (typeof this.rules === "number") return this.rules;
    const day = Math.floor(instant / DAY);
    const offset = this.offsetOnDay(this.rules, day);
    return offset === this.offsetOnDay(this.rules, day + 1) ? offset : lookUp(this.rules, instant);
  }

  /** As in Java, a skipped or repeated wall-clock time takes the offset from before the change. */
  instantOf(local: number): number {
    const before = this.offsetAt(local - DAY);
    if (this.offsetAt(local - before) === before) return local - before;
    const after = this.offsetAt(local + DAY);
    return this.offsetAt(local - after) === after ? local - after : local - before;
  }

  private offsetOnDay(rules: Intl.DateTimeFormat, day: number): number {
    let offset = this.offsetsByDay.get(day);
    if (offset === undefined) this.offsetsByDay.set(day, (offset = lookUp(rules, day * DAY)));
    return offset;
  }
}

function lookUp(rules: Intl.DateTimeFormat, instant: number): number {
  const text = rules.format(Math.max(-LIMIT, Math.min(LIMIT, instant)) * 1000);
  return fixedOffset(text.slice(text.indexOf("GMT")).replace("\u2212", "-")) ?? 0;
}

function fixedOffset(name: string): number | undefined {
  if (/^(Z|UTC?|GMT)$/.test(name)) return 0;
  const match = /^(?:UTC?|GMT)?([+-])(\d\d?)(?::?([0-5]\d)(?::?([0-5]\d))?)?$/.exec(name);
  if (!match || Number(match[2]) > 18) return undefined;
  const seconds = Number(match[2]) * 3600 + Number(match[3] ?? 0) * 60 + Number(match[4] ?? 0);
  return match[1] === "-" ? -seconds : seconds;
}

const zones = new Map<string, Zone>();
export const UTC = new Zone(0);

export function zoneNamed(name: string): Zone | undefined {
  let zone = zones.get(name);
  if (zone) return zone;
  try {
    zone = new Zone(
      fixedOffset(name) ?? new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" }),
    );
  } catch {
    return undefined;
  }
  zones.set(name, zone);
  return zone;
}

/** The zone of a session, whose name was checked when its settings were read. */
export function sessionZone(name: string): Zone {
  return zoneNamed(name) ?? UTC;
}
