import { roughly } from '#wording';
import { extraBusesText, METHOD_NAMES, number, percent, signedPercent } from '../format.js';
import { fleetsOf, HIT_SHARE, METHODS, trialOf, trialsOf } from '../loss.js';
import type { Comparison, Loss, Ranking } from '../model.js';
import { costOf } from '../ranking.js';
import { whoIsHit } from './page.js';

const SUBJECTS = {
  replacement: 'the replacement bus',
  pulled: 'a shuttle with pulled buses',
  paper: 'the paper’s method',
  search: 'the search',
};

function hitSentence(study: Comparison | Ranking, loss: Loss): string {
  return `The loss is ${percent(HIT_SHARE)} or more for ${whoIsHit(study, loss)}.`;
}

export function comparisonHeadline(study: Comparison): string[] {
  const { method, extraBuses, outcome, loss } = trialOf(study, study.featured.method, study.featured.extraBuses);
  const relief = study.loss.tilesHit > 0 ? `, and leaves ${whoIsHit(study, loss)} hit that hard` : '';
  const { riders, delayAvoided = 0 } = outcome;
  const about = (value: number): string => number(roughly(value));
  const people = riders && [
    `About ${about(riders.affected)} riders are affected, and lose ${about(riders.delayHoursWithNoPlan)} hours with no plan.`,
    `With ${extraBusesText(extraBuses)}, ${SUBJECTS[method]} avoids ${percent(delayAvoided)} of that delay: ${about(riders.helped)} riders arrive ten minutes or more sooner, and ${about(riders.harmed)} later.`,
  ];
  return [
    ...(people ?? []),
    `The closure costs the area ${percent(1 - study.loss.shareOfNormal, 1)} of its reach to ${study.opportunityName}.`,
    hitSentence(study, study.loss),
    `With ${extraBusesText(extraBuses)}, ${SUBJECTS[method]} wins back ${percent(outcome.restored)} of the loss${relief}.`,
  ];
}

/** A table with its head. */
export function restoredRows(study: Comparison, figure: 'restored' | 'delayAvoided' = 'restored'): string[][] {
  return [
    [
      figure === 'restored' ? 'Loss restored' : 'Delay avoided',
      ...fleetsOf(study).map((extraBuses) => `${number(extraBuses)} extra`),
    ],
    ...METHODS.map((method) => [
      METHOD_NAMES[method],
      ...trialsOf(study, method).map(({ outcome }) => percent(outcome[figure] ?? 0)),
    ]),
  ];
}

export function rankingHeadline(study: Ranking): string[] {
  const [first] = study.lines;
  const [who, whose] = study.hasResidents ? ['residents', 'their'] : ['area', 'its'];
  return [
    `Line ${first.name} would be missed most.`,
    `Closing it costs the ${who} ${percent(costOf(first), 1)} of ${whose} reach to ${study.opportunityName}.`,
    hitSentence(study, first),
  ];
}

/** A table with its head. */
export function rankingRows({ lines, hasResidents }: Ranking): string[][] {
  return [
    ['Line', 'Route id', 'Stations', 'Accessibility lost', hasResidents ? 'People hit' : 'Tiles hit', 'Worst tile'],
    ...lines.map((line) => [
      line.name,
      line.routeId,
      number(line.stations.length),
      percent(costOf(line), 1),
      number(hasResidents ? line.residentsHit : line.tilesHit),
      signedPercent(line.worstChange),
    ]),
  ];
}

export function idleNote({ idleLines }: Ranking): string[] {
  return idleLines.length > 0 ? [`Lines with no train in this area at this time: ${idleLines.join(', ')}.`] : [];
}

function aligned(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('  '));
}

/** The lines of a summary for a terminal. */
export function comparisonText(study: Comparison): string[] {
  return [...comparisonHeadline(study), '', ...aligned(restoredRows(study, 'delayAvoided')), '', ...aligned(restoredRows(study))];
}

export function rankingText(study: Ranking): string[] {
  return [...rankingHeadline(study), '', ...aligned(rankingRows(study)), ...idleNote(study)];
}
