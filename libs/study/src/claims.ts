import { number, percent, signed, signedPercent } from './format.js';
import { gainsOverReplacement, sum, trialOf, trialsOf, type Trials } from './loss.js';
import type { Claim, Finding, Trial } from './model.js';

/** A tile counts as affected when the closure takes this share of its accessibility. */
const AFFECTED_SHARE = 0.01;
/** How "the vast majority" and "several seconds" are read. */
const VAST_MAJORITY = 0.75;
const SEVERAL_SECONDS = 10;
/** The extra buses whose figures stand as evidence, unless the claim fails only elsewhere. */
const QUOTED_FLEET = 10;

type Test = (study: Trials, method: 'paper' | 'search') => Finding;

const mean = (values: readonly number[]): number => sum(values) / Math.max(1, values.length);

/** Compares like with like: each trial against the replacement bus with as many extra buses. */
function atEveryFleet(better: (trial: Trial, replacement: Trial) => boolean, show: (trial: Trial) => string, unit: string): Test {
  return (study, method) => {
    const wins = (trial: Trial): boolean => better(trial, trialOf(study, 'replacement', trial.extraBuses));
    const trials = trialsOf(study, method);
    const failures = trials.filter((trial) => !wins(trial)).map((trial) => trial.extraBuses);
    const fleet = failures.length === 0 || failures.includes(QUOTED_FLEET) ? QUOTED_FLEET : failures[0];
    const [ours, theirs] = [method, 'replacement' as const].map((each) => show(trialOf(study, each, fleet)));
    const where = failures.length > 1 ? `Fails with ${failures.join(', ')} extra. ` : '';
    return { holds: failures.length === 0, evidence: `${where}With ${fleet} extra: ${ours} against ${theirs} ${unit}` };
  };
}

function noneAddedBeats(replacementBuses: number): Test {
  return (study, method) => {
    const ours = trialOf(study, method, 0).loss.shareOfNormal;
    const theirs = trialOf(study, 'replacement', replacementBuses).loss.shareOfNormal;
    return { holds: ours > theirs, evidence: `${percent(ours, 1)} against ${percent(theirs, 1)} of normal` };
  };
}

const mostTilesGain: Test = (study, method) => {
  const affected = gainsOverReplacement(study, trialOf(study, method, 0)).filter(({ lost }) => lost >= AFFECTED_SHARE);
  const gaining = affected.filter(({ gain }) => gain > 0).length;
  return { holds: gaining > VAST_MAJORITY * affected.length, evidence: `${number(gaining)} of ${number(affected.length)} tiles` };
};

const worstHitGainMost: Test = (study, method) => {
  const gains = gainsOverReplacement(study, trialOf(study, method, 0)).map(({ gain }) => gain);
  const worstHit = gains.splice(0, Math.ceil(gains.length / 10));
  const best = signedPercent(Math.max(...worstHit));
  return {
    holds: mean(worstHit) > Math.max(0, mean(gains)),
    evidence: `Worst-hit tenth ${signedPercent(mean(worstHit), 1)} (up to ${best}), the rest ${signedPercent(mean(gains), 1)}`,
  };
};

const noKilometresAdded: Test = (study, method) => {
  const { extraKmPerHour } = trialOf(study, method, 0).outcome;
  return { holds: extraKmPerHour < 0, evidence: `${signed(extraKmPerHour)} bus-km an hour` };
};

const solvesInSeconds: Test = (study, method) => {
  const slowest = Math.max(...trialsOf(study, method).map((trial) => trial.seconds));
  return { holds: slowest < SEVERAL_SECONDS, evidence: `At most ${number(slowest, 1)} s` };
};

const CLAIMS: [id: string, statement: string, test: Test][] = [
  [
    'more-accessibility',
    'More accessibility than as many replacement buses',
    atEveryFleet(
      (trial, replacement) => trial.loss.shareOfNormal > replacement.loss.shareOfNormal,
      (trial) => percent(trial.loss.shareOfNormal, 1),
      'of normal',
    ),
  ],
  ['none-beats-10', 'With no extra bus, more than 10 replacement buses', noneAddedBeats(10)],
  ['none-beats-30', 'With no extra bus, more than 30 replacement buses', noneAddedBeats(30)],
  ['most-tiles-gain', 'With no extra bus, the vast majority of affected tiles gain', mostTilesGain],
  ['worst-hit-gain-most', 'With no extra bus, the worst-hit tiles gain most', worstHitGainMost],
  [
    'fewer-kilometres',
    'Fewer kilometres than as many replacement buses',
    atEveryFleet(
      (trial, replacement) => trial.kmPerHour < replacement.kmPerHour,
      (trial) => signed(trial.outcome.extraKmPerHour),
      'bus-km an hour',
    ),
  ],
  ['saves-kilometres', 'With no extra bus, fewer kilometres than the timetable', noKilometresAdded],
  ['seconds', 'Solved in seconds', solvesInSeconds],
];

/** Accessibility is here the paper's own measure, the plain total of Eq. 3. */
export function testClaims(study: Trials): Claim[] {
  return CLAIMS.map(([id, statement, test]) => ({ id, statement, paper: test(study, 'paper'), search: test(study, 'search') }));
}
