import type { Outage, Plan } from '#events';
import { counted } from '#redesign';
import { percent } from '#values';
import { listed } from './wording.js';

type Facts = Pick<
  Plan,
  'outcome' | 'baselines' | 'measures' | 'lines' | 'tiles' | 'method' | 'opportunityName' | 'extraBusesAllowed'
>;

/** A tile that loses this share of its accessibility counts as hit. */
const HIT = 0.05;
const NO_LOSS = 0.0005;

function action({ measures, lines }: Facts): string {
  const extended = new Set(
    measures.filter(({ kind }) => kind === 'extension').map(({ route }) => `${route.feed}:${route.routeId}`),
  ).size;
  const shuttles = measures.filter(({ kind }) => kind === 'shuttle').length;
  const slower = lines.filter((line) => line.headwayAfterMinutes > line.headwayBeforeMinutes).length;
  const quicker = lines.filter((line) => line.headwayAfterMinutes < line.headwayBeforeMinutes).length;
  const [less, more] = [slower && `${counted(slower, 'line')} less often`, quicker && `${counted(quicker, 'line')} more often`];
  const parts = [
    extended && `extends ${counted(extended, 'bus line')}`,
    shuttles && `adds ${counted(shuttles, 'shuttle')}`,
    less && `runs ${less}`,
    more && `runs ${more}`,
  ];
  return listed(parts.filter((part) => typeof part === 'string'));
}

function cost({ outcome }: Facts): string {
  const buses = outcome.extraBuses > 0 ? counted(outcome.extraBuses, 'spare bus', 'spare buses') : 'no spare bus';
  const km = Math.round(outcome.extraKmPerHour);
  return `It needs ${buses}${km === 0 ? '' : ` and ${km > 0 ? 'adds' : 'saves'} ${Math.abs(km)} bus-km an hour`}.`;
}

function loss({ baselines, tiles, opportunityName }: Facts, outages: readonly Outage[]): string {
  const people = tiles.reduce((sum, tile) => (tile.disrupted < tile.normal * (1 - HIT) ? sum + tile.residents : sum), 0);
  const who =
    people >= 1 ? `; about ${Number(people.toPrecision(2)).toLocaleString('en')} residents lose more than ${100 * HIT}%` : '';
  const closed = listed(
    outages.map(({ title }) => title),
    3,
  );
  return `${closed}: the closure costs the area ${percent(1 - baselines.nothing.shareOfNormal)} of its reach to ${opportunityName}${who}.`;
}

function comparison({ baselines: { replacement, paper }, method, extraBusesAllowed }: Facts): string[] {
  const others = [
    method !== 'replacement' &&
      replacement &&
      extraBusesAllowed > 0 &&
      `a replacement bus would win back ${percent(replacement.restored)}`,
    method !== 'paper' && paper && `the paper's method would win back ${percent(paper.restored)}`,
  ].filter((part) => typeof part === 'string');
  return others.length ? [`With the same buses, ${listed(others)}.`] : [];
}

export function summaryOf(facts: Facts, outages: readonly Outage[]): string[] {
  const { outcome, baselines, measures, lines } = facts;
  const unmet = outcome.unmetLimits.map(({ message }) => message);
  if (measures.length + lines.length === 0) {
    const why =
      baselines.nothing.shareOfNormal > 1 - NO_LOSS
        ? 'the study area loses next to nothing'
        : 'no change within the limits would help';
    return [`No bus is changed: ${why}.`, loss(facts, outages), ...unmet];
  }
  const result =
    outcome.restored >= 0
      ? `wins back ${percent(outcome.restored)} of the loss`
      : `makes the loss ${percent(-outcome.restored)} worse`;
  return [`The plan ${result}: it ${action(facts)}.`, cost(facts), loss(facts, outages), ...comparison(facts), ...unmet];
}
