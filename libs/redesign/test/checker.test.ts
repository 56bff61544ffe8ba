import { expect, test } from 'vitest';
import { busChangesOf, dispatch, Driving } from '#dispatch';
import { checkPlan } from '#redesign';
import { planningSchema } from '#settings';
import { straightRoads } from '#streets';
import { at, during, FEED, near, network, stopOf } from '#testing/timetable';

const timetable = await network('rail R every 5: A 0, B 4, C 8\n bus 1 every 10: Z 0, Y 6, X 12', { Z: near('C', 800, 'north') });
const driving = new Driving(timetable, straightRoads(1.3), { metresPerSecond: 6.5, dwell: 30, layover: 60 });
const [A, B, C, Y, Z] = [...'ABCYZ'].map((id) => stopOf(timetable, id));
const stations = [B, C].map((stop) => ({ ...stop, stops: [stop.index], closed: true, ridersPerHour: 100 }));
const route = timetable.findRoute(FEED, '1').index;
const sound = { kind: 'extension', route, terminal: Z.index, share: 1, out: [C.index, B.index], back: [B.index, C.index] };

/** A sound plan with three spare buses, changed as a test asks. */
function faults({ extension = {}, frequency = 1, limits = {}, tamper = (submission) => submission } = {}) {
  const design = { frequencies: new Map(frequency === 1 ? [] : [[route, frequency]]), additions: [{ ...sound, ...extension }] };
  const [spans, now] = [[during('08:00', '12:00')], at('00:00')];
  const terms = {
    spans,

    now,
    frozenUntil: now,
    keepOperators: true,
    spareBuses: 3,
    sparesOut: 0,
    sparesFrom: now,
    addedKilometres: true,
  };
  const roster = dispatch(driving, design, terms);
  const problem = { settings: planningSchema.parse({ limits: { extraBuses: 3, ...limits } }), driving, stations };
  const levels = { disrupted: Float64Array.of(100, 100), planned: Float64Array.of(120, 99) };
  const submission = {
    problem,
    design,
    roster,
    buses: busChangesOf(driving, roster, terms),
    spans,
    measured: during('09:00', '10:00'),
    runs: roster.workings,
    ...levels,
  };
  return checkPlan(tamper(submission)).map(({ limit, message }) => `${limit}: ${message}`);
}

const withBlocks = (change) => (submission) => ({
  ...submission,
  buses: { ...submission.buses, blocks: change(submission.buses.blocks) },
});
const asPaper = (change) => (submission) => {
  const nodes = new Map(stations.map((station) => [station, station]));
  const fleets = [{ route, usual: 3, regular: 0, extended: new Map([[sound, 5]]) }];
  return { ...submission, paper: { design: submission.design, nodes, fleets, ...change } };
};

test("a sound plan has no fault, by the search's rules or the paper's", () => {
  expect([...faults(), ...faults({ tamper: asPaper({}) })]).toEqual([]);
});

test.each([
  ['a node on two extensions', { tamper: asPaper({ design: { additions: [sound, sound] } }) }, /Eq\. 4/],
  ['a node on no extension', { tamper: asPaper({ design: { additions: [] } }) }, /Eq\. 6/],
  ['a node far from its station', { tamper: asPaper({ nodes: new Map([[stations[0], stations[1]]]) }) }, /Eq\. 7/],
  [
    'a station with no bus',
    { extension: { out: [C.index], back: [C.index] } },
    /^coverage: 1 closed station has no bus within 500 m: B/,
  ],
  ['a path with a loop', { extension: { out: [C.index, B.index, A.index, B.index] } }, /Eq\. 10-13/],
  ['a path from the middle of a line', { extension: { terminal: Y.index } }, /Eq\. 14/],
  ['an extension with no bus', { extension: { share: 0 } }, /Eq\. 15/],
  [
    'too few places',
    { tamper: (s) => ({ ...s, problem: { ...s.problem, stations: stations.map((x) => ({ ...x, ridersPerHour: 900 })) } }) },
    /^capacity: \d+ riders/,
  ],
  [
    'a line that gives buses away',
    { tamper: asPaper({ fleets: [{ usual: 3, regular: 0, extended: new Map([[sound, 2]]) }] }) },
    /Eq\. 18/,
  ],
  [
    'more buses than the program had',
    { tamper: asPaper({ fleets: [{ usual: 3, regular: 2, extended: new Map([[sound, 5]]) }] }) },
    /Eq\. 19/,
  ],
  ['more blocks than buses', { limits: { extraBuses: 1 } }, /^fleet: The blocks need/],
  [
    'a bus in two places',
    { tamper: withBlocks(([a, b, ...rest]) => [{ ...a, duties: [...a.duties, ...b.duties] }, ...rest]) },
    /cannot get from/,
  ],
  ['a trip with no bus', { tamper: withBlocks((blocks) => blocks.slice(1)) }, /exactly one bus/],
  ['a stop that loses too many departures', { frequency: 1 / 3 }, /^departures/],
  ['a tile much worse off', { limits: { worstTileLoss: 0.005 } }, /^tile-loss: The worst tile ends 1% below/],
  ['too many lines touched', { limits: { linesTouched: 0 } }, /^lines-touched/],
  ['forbidden kilometres', { limits: { allowAddedKilometres: false } }, /^kilometres/],
])('the checker finds %s', (_name, change, message) => {
  expect(faults(change)).toContainEqual(expect.stringMatching(message));
});
