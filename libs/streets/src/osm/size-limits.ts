import type { Tags } from './elements.js';

export interface BusSize {
  readonly heightMetres: number;
  readonly widthMetres: number;
  readonly lengthMetres: number;
  /** Laden. */
  readonly weightTonnes: number;
}

/** A rigid single-decker with equipment on its roof. */
export const STANDARD_BUS: BusSize = { heightMetres: 3.3, widthMetres: 2.55, lengthMetres: 12, weightTonnes: 18 };

const METRES_PER_FOOT = 0.3048;
const METRES = new Map(Object.entries({ '': 1, m: 1, metres: 1, meters: 1, cm: 0.01 }));
/** `st` and `lt` are the short and the long ton. */
const TONNES = new Map(Object.entries({ '': 1, t: 1, tons: 1, tonnes: 1, kg: 0.001, st: 0.9072, lt: 1.016, lbs: 0.0004536 }));

/** NaN, which no bus exceeds, for `none`, `default` and whatever else is no amount. */
function amountOf(text: string, units: ReadonlyMap<string, number>): number {
  const [, number = '', unit = ''] = /^(\d+(?:[.,]\d+)?) ?([a-z]*)$/i.exec(text) ?? [];
  return parseFloat(number.replace(',', '.')) * (units.get(unit.toLowerCase()) ?? NaN);
}

function metresOf(text: string): number {
  const [, feet, inches] = /^(\d+(?:\.\d+)?) ?(?:'|ft) ?(\d*)/.exec(text) ?? [];
  return feet ? METRES_PER_FOOT * (Number(feet) + Number(inches) / 12) : amountOf(text, METRES);
}

const tonnesOf = (text: string): number => amountOf(text, TONNES);

const LIMITS: readonly [key: string, measure: keyof BusSize, read: (text: string) => number][] = [
  ['maxheight', 'heightMetres', metresOf],
  ['maxwidth', 'widthMetres', metresOf],
  ['maxlength', 'lengthMetres', metresOf],
  ['maxweight', 'weightTonnes', tonnesOf],
  ['maxweightrating', 'weightTonnes', tonnesOf],
];

/** The signed limit that holds for a bus: a plate such as "except buses" is a tag for the mode, or a condition. */
function signedLimit(tags: Tags, key: string, direction?: string): string | undefined {
  if (/\bnone ?@[^;]*\b(?:bus|psv)\b/.test(tags.get(`${key}:conditional`) ?? '')) return undefined;
  return tags.get(`${key}:bus`) ?? tags.get(`${key}:psv`) ?? (direction && tags.get(`${key}:${direction}`)) ?? tags.get(key);
}

/**
 * Whether a way or a node is too low, narrow, short or weak for the bus. Where the map invites buses, a limit of weight or
 * length is there to keep lorries out, unless it is on a bridge.
 */
export function isTooSmall(tags: Tags, bus: BusSize, invitesBuses: boolean, direction?: string): boolean {
  if (![...tags.keys()].some((key) => key.startsWith('max') && !key.startsWith('maxspeed'))) return false;
  const isForLorries = (measure: keyof BusSize): boolean =>
    invitesBuses && (measure === 'lengthMetres' || (measure === 'weightTonnes' && (tags.get('bridge') ?? 'no') === 'no'));
  return LIMITS.some(([key, measure, read]) => {
    const exceeds = (limit?: string): boolean => limit?.split(';').some((text) => bus[measure] > read(text.trim())) ?? false;
    return exceeds(tags.get(`${key}:physical`)) || (exceeds(signedLimit(tags, key, direction)) && !isForLorries(measure));
  });
}
