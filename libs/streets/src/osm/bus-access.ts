import type { Tags } from './elements.js';
import { isTooSmall, type BusSize } from './size-limits.js';

/** How a bus may use a way. A weight is the cost of a metre; 0 means that the direction is closed. */
export interface BusAccess {
  readonly forwardWeight: number;
  readonly backwardWeight: number;
  /** False for a motorway or a tunnel, which may pass close to a stop without serving it. */
  readonly hasKerb: boolean;
  readonly street: string;
}

/** A link road weighs the same as its road. */
const WEIGHTS = new Map(
  Object.entries({
    busway: 1,
    motorway: 1,
    trunk: 1,
    primary: 1,
    secondary: 1,
    tertiary: 1.05,
    unclassified: 1.25,
    road: 1.5,
    residential: 1.6,
    service: 2.5,
    living_street: 4,
  }),
);
const BUS_ROUTE_WEIGHT = 1.05;
const LOCAL_TRAFFIC_FACTOR = 2;

/** These need a tag that names buses. */
const OTHER_HIGHWAYS = ['pedestrian', 'track', 'bus_guideway'];
const PRIVATE_SERVICES = ['driveway', 'parking_aisle', 'drive-through', 'emergency_access'];

/** The most specific mode comes first, and the first one that is tagged decides. */
const BUS_MODES = ['bus', 'psv'];
const WIDER_MODES = ['motor_vehicle', 'vehicle', 'access'];
const OPEN = ['yes', 'designated', 'permissive', 'official', 'opposite_lane', 'psv', 'bus'];
const LOCAL = ['destination', 'delivery', 'customers', 'discouraged'];
const BUSWAY_KEYS = ['busway', 'busway:left', 'busway:right', 'busway:both'];
const PASSABLE_BARRIERS = ['bus_trap', 'sump_buster', 'cattle_grid', 'toll_booth', 'border_control', 'entrance', 'no'];
const GATES = ['gate', 'lift_gate', 'swing_gate', 'sliding_gate', 'height_restrictor', 'kerb'];

const DIRECTIONS = ['forward', 'backward'] as const;
type Direction = (typeof DIRECTIONS)[number];
type Permission = 'open' | 'local' | 'closed';

/** Undefined for a way that no bus may use. */
export function busAccessOf(tags: Tags, bus: BusSize): BusAccess | undefined {
  const highway = tags.get('highway')?.replace(/_link$/, '');
  if (!highway || !(WEIGHTS.has(highway) || OTHER_HIGHWAYS.includes(highway))) return undefined;
  if (tags.get('area') === 'yes') return undefined;
  const [forwardWeight, backwardWeight] = DIRECTIONS.map((direction) =>
    isTooSmall(tags, bus, invitesBuses(tags, direction), direction) ? 0 : weightOf(tags, highway, direction),
  );
  if (forwardWeight + backwardWeight === 0) return undefined;
  const hasKerb = highway !== 'motorway' && tags.get('tunnel') !== 'yes';
  return { forwardWeight, backwardWeight, hasKerb, street: tags.get('name') ?? tags.get('ref') ?? '' };
}

/** Whether a node stops a bus. A gate is taken to be open, and any other barrier shut, unless its tags say otherwise. */
export function blocksBuses(tags: Tags, bus: BusSize): boolean {
  if (isTooSmall(tags, bus, permissionOf(tags, BUS_MODES) === 'open')) return true;
  const barrier = tags.get('barrier');
  if (!barrier || PASSABLE_BARRIERS.includes(barrier)) return false;
  const permission = permissionOf(tags, [...BUS_MODES, ...WIDER_MODES]);
  return permission ? permission === 'closed' : !GATES.includes(barrier);
}

function invitesBuses(tags: Tags, direction: Direction): boolean {
  const forBuses = permissionOf(tags, BUS_MODES, direction);
  return forBuses ? forBuses !== 'closed' : tags.get('highway') === 'busway' || hasBusLane(tags, direction);
}

function weightOf(tags: Tags, highway: string, direction: Direction): number {
  if (isAgainstTraffic(tags, direction)) return hasContraflow(tags, direction) ? BUS_ROUTE_WEIGHT : 0;
  const weight = PRIVATE_SERVICES.includes(tags.get('service') ?? '') && highway === 'service' ? undefined : WEIGHTS.get(highway);
  if (permissionOf(tags, BUS_MODES, direction) === 'closed') return 0;
  if (invitesBuses(tags, direction)) return Math.min(weight ?? Infinity, BUS_ROUTE_WEIGHT);
  const forAll = permissionOf(tags, WIDER_MODES, direction);
  if (weight === undefined || forAll === 'closed') return 0;
  return forAll === 'local' ? weight * LOCAL_TRAFFIC_FACTOR : weight;
}

function permissionOf(tags: Tags, modes: readonly string[], direction?: Direction): Permission | undefined {
  for (const mode of modes) {
    const values = ((direction && tags.get(`${mode}:${direction}`)) ?? tags.get(mode))?.split(';').map((value) => value.trim());
    if (!values || values[0] === 'unknown') continue;
    if (values.some((value) => OPEN.includes(value))) return 'open';
    return values.some((value) => LOCAL.includes(value)) ? 'local' : 'closed';
  }
  return undefined;
}

function isAgainstTraffic(tags: Tags, direction: Direction): boolean {
  const implied = tags.get('highway') === 'motorway' || ['roundabout', 'circular'].includes(tags.get('junction') ?? '');
  const keys = ['oneway:bus', 'oneway:psv', 'bus:oneway', 'psv:oneway', 'oneway:motor_vehicle', 'oneway'];
  const oneWay = keys.map((key) => tags.get(key)).find(Boolean) ?? (implied ? 'yes' : 'no');
  // A reversible road changes direction at times that the map does not give.
  if (oneWay === 'reversible') return true;
  return (direction === 'forward' ? ['-1', 'reverse'] : ['yes', 'true', '1']).includes(oneWay);
}

function hasContraflow(tags: Tags, direction: Direction): boolean {
  return (
    [...BUSWAY_KEYS, ...BUS_MODES].some((key) => tags.get(key)?.startsWith('opposite')) ||
    BUSWAY_KEYS.some((key) => tags.get(`${key}:oneway`) === (direction === 'backward' ? '-1' : 'yes')) ||
    BUS_MODES.some((mode) => OPEN.includes(tags.get(`${mode}:${direction}`) ?? '')) ||
    hasLaneTag(tags, `:${direction}`)
  );
}

function hasBusLane(tags: Tags, direction: Direction): boolean {
  return BUSWAY_KEYS.some((key) => tags.get(key) === 'lane') || hasLaneTag(tags, '') || hasLaneTag(tags, `:${direction}`);
}

/** `lanes:bus=1` counts the lanes, and `bus:lanes=yes|designated` lists them. */
function hasLaneTag(tags: Tags, suffix: string): boolean {
  return BUS_MODES.some(
    (mode) => Number(tags.get(`lanes:${mode}${suffix}`)) > 0 || /yes|designated/.test(tags.get(`${mode}:lanes${suffix}`) ?? ''),
  );
}
