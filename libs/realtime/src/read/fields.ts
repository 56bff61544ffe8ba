import type { EpochSeconds } from '#time';

/** A field whose value is of the wrong kind. It is never dropped: a selector that loses its stop would close the whole line. */
export class FieldError extends Error {}

export function unlessFaulty<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof FieldError) return undefined;
    throw error;
  }
}

const spellings = new Map<string, string>();
const KEPT_SPELLINGS = 1000;

/** `route_id`, `routeId` and `RouteId` all give `routeid`. An extension loses its package and its brackets. */
function plainKey(key: string): string {
  let plain = spellings.get(key);
  if (plain === undefined) {
    plain = key
      .slice(key.lastIndexOf('.') + 1)
      .replace(/[^a-z0-9]/gi, '')
      .toLowerCase();
    if (spellings.size >= KEPT_SPELLINGS) spellings.clear();
    spellings.set(key, plain);
  }
  return plain;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The fields of a JSON object or of a decoded message, under any spelling. Null and empty text count as absent. */
export class Fields {
  private readonly keys: string[] = [];
  private readonly values: unknown[] = [];

  constructor(
    private readonly source: unknown,
    name: string,
  ) {
    if (!isRecord(source)) throw new FieldError(`${name} is not an object`);
    // Own keys only: a decoded message inherits a 0 for every number that was not sent.
    for (const key of Object.keys(source)) {
      if (!isPresent(source[key])) continue;
      this.keys.push(plainKey(key));
      this.values.push(source[key]);
    }
  }

  get(name: string): unknown {
    const position = this.keys.indexOf(plainKey(name));
    return position < 0 ? undefined : this.values[position];
  }

  has(name: string): boolean {
    return this.keys.includes(plainKey(name));
  }

  /** The names of the fields that are not among these, extensions aside. */
  others(known: readonly string[]): string[] {
    const isKnown = (key: string): boolean => known.some((name) => plainKey(name) === key);
    if (this.keys.every(isKnown)) return [];
    return Object.entries(this.source as object)
      .filter(([key, value]) => isPresent(value) && !key.includes('.') && !isKnown(plainKey(key)))
      .map(([key]) => key);
  }

  object(name: string): Fields | undefined {
    return this.has(name) ? new Fields(this.get(name), name) : undefined;
  }

  /** Converters from XML write a list of one as the item alone. */
  list(name: string): unknown[] {
    const value = this.get(name) ?? [];
    return Array.isArray(value) ? value : [value];
  }

  text(name: string): string | undefined {
    const value = this.get(name);
    if (value === undefined || typeof value === 'string') return value;
    if (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
    throw this.wrong(name, 'text');
  }

  flag(name: string): boolean {
    const value = this.get(name);
    return value === true || value === 1 || (typeof value === 'string' && value.toLowerCase() === 'true');
  }

  number(name: string): number | undefined {
    const value = this.get(name);
    if (value === undefined || typeof value === 'number') return value;
    if (typeof value === 'string' && /^\s*-?\d+(\.\d+)?\s*$/.test(value)) return Number(value);
    if (isRecord(value)) {
      const { low = value.Low, high = value.High } = value;
      if (typeof low === 'number' && typeof high === 'number') return (high >>> 0) * 2 ** 32 + (low >>> 0);
    }
    throw this.wrong(name, 'a number');
  }

  /** Zero is how many producers write no time, and a time past the year 5000 is how they write never: Infinity. */
  time(name: string): EpochSeconds | undefined {
    const value = unboxed(this.get(name));
    const time = typeof value === 'string' && ISO_INSTANT.test(value) ? Date.parse(value) / 1000 : this.number(name);
    if (time === undefined || time === 0) return undefined;
    if (!(time > 0)) throw this.wrong(name, 'a time');
    const isMilliseconds = time >= 1e12 && time < 1e13;
    if (isMilliseconds) return Math.floor(time / 1000);
    return time < 1e11 ? Math.floor(time) : Infinity;
  }

  /** A date, with or without a time of day, that has no offset. */
  localTime(name: string): string | undefined {
    const value = unboxed(this.get(name));
    return typeof value === 'string' && /^\d{4}-\d\d-\d\d([T ][\d:.]+)?$/.test(value) ? value : undefined;
  }

  /** The name of an enum's value, whether it came as a name in any case or as a number. */
  choice(name: string, values: Readonly<Record<string, number | string>>): string | undefined {
    const value = this.text(name);
    if (value === undefined || Object.hasOwn(values, value)) return value;
    return Object.keys(values).find((key) => String(values[key]) === value || plainKey(key) === plainKey(value)) ?? value;
  }

  private wrong(name: string, kind: string): FieldError {
    return new FieldError(`${name} is not ${kind}`);
  }
}

const ISO_INSTANT = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)$/;

function isPresent(value: unknown): boolean {
  return value !== null && value !== undefined && value !== '';
}

/** Some producers put a date where the lower half of a 64-bit number belongs. */
function unboxed(value: unknown): unknown {
  return isRecord(value) && typeof value.low === 'string' ? value.low : value;
}

/** The .NET bindings give repeated fields plural names. */
export function listOf(fields: Fields, name: string, plural: string): unknown[] {
  return fields.list(fields.has(name) ? name : plural);
}
