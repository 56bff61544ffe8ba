const LOADING = [
  'firstCall',
  'endOfCalls',
  'boardings',
  'arrivals',
  'rooms',
  'partyCount',
  'parties',
  'partiesByGoal',
  'stopsOfPlace',
  'changes',
  'goalCount',
  'goalStarts',
  'goalPlaces',
  'bounds',
  'journeys',
  'freeLegs',
  'endOfLegs',
  'mostSteps',
] as const;

const EVENTS = [
  'firstEvent',
  'endOfEvents',
  'boardingTimes',
  'boardingStarts',
  'boardingTurns',
  'laterTurns',
  'changes',
  'changeStarts',
  'changeTurns',
  'runCount',
] as const;

const SURVEY = [
  ...EVENTS,
  ...(['boardingCount', 'isPriced', 'callCount', 'callOffsets', 'eventOfTurn', 'alightings'] as const),
  ...(['targetCount', 'targetWalks', 'profiles', 'blocksInAScan'] as const),
  ...(['departureCount', 'departures', 'arrivalBytes', 'traceStarts', 'traces', 'regrets'] as const),
] as const;

/** The sizes and the order of fields that kernel/records.ts and the kernel's jobs expect. Every field is a 32-bit word. */
const FIELDS = {
  geography: ['stopCount', 'tileCount', 'transfers', 'stopsOfTile', 'wholeWalks', 'weights'],
  graph: ['lineCount', 'lineStarts', 'stopStarts', 'calls'],
  route: ['graph', 'labels'],
  findChanges: EVENTS,
  link: SURVEY,
  scan: SURVEY,
  answer: SURVEY,
  gains: [
    ...(['siteCount', 'minuteCount', 'originCount', 'rowBytes', 'groupCount', 'groups', 'onward', 'meanSeconds'] as const),
    ...(['terms', 'journeysOfOrigin', 'tripCount', 'callStarts', 'calls', 'gains'] as const),
  ],
  frequency: [
    ...(['groupCount', 'each', 'atSites', 'onward', 'arrivals', 'worth', 'riders', 'callCount', 'calls', 'headway'] as const),
    ...(['seats', 'best', 'rides', 'loads', 'gains', 'won'] as const),
  ],
  measure: [...EVENTS, 'placeCount', 'departureCount', 'departures', 'longestJourney', 'originCount', 'origins', 'totals'],
  bound: LOADING,
  routeUncrowded: LOADING,
  boardInOrder: LOADING,
} as const;

export type RecordName = keyof typeof FIELDS;
export type Fields<Name extends RecordName> = Record<(typeof FIELDS)[Name][number], number>;

export type LoadingFields = Fields<'bound'>;
export type SurveyFields = Record<(typeof SURVEY)[number], number>;

export function wordsOf<Name extends RecordName>(name: Name, fields: Fields<Name>): number[] {
  return FIELDS[name].map((field: keyof Fields<Name>) => fields[field]);
}

/** Origins in a block. */
export const LANES = 32;
/** Stops are numbered so that each run of this many lies close together. */
export const STOPS_IN_A_GROUP = 8;
export const ROW_BYTES = LANES * 2;
export const SUMS_BYTES = LANES * 8;
export const CALL_BYTES = 16;
export const WALK_BYTES = 8;
/** The 16-bit time that stands for "not reached": a little over 18 hours. */
export const NEVER = 0xffff;
