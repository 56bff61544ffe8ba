import type { Outage, Outcome, Plan } from '#events';
import { counted, listed, percent, roughly } from '#wording';

type Facts = Pick<
  Plan,
  'outcome' | 'baselines' | 'measures' | 'lines' | 'tiles' | 'method' | 'opportunityName' | 'extraBusesAllowed'
> &
  Required<Pick<Plan, 'crowding' | 'whatIfs'>>;

/** A tile that loses this share of its accessibility counts as hit. */
const HIT = 0.05;

const about = (value: number, one: string, many?: string): string => counted(roughly(value), one, many);

function result({ outcome: { delayAvoided = 0, restored, riders } }: Facts): string {
  const reach =
    restored >= 0 ? `wins back ${percent(restored)} of the lost reach` : `makes the loss of reach ${percent(-restored)} worse`;
  const delay =
    delayAvoided >= 0
      ? `avoids ${percent(delayAvoided)} of the riders' delay`
      : `adds ${percent(-delayAvoided)} to the riders' delay`;
  return `The plan ${riders?.delayHoursWithNoPlan ? `${delay} and ${reach}` : reach}.`;
}

function people({ outcome: { riders }, crowding, measures }: Facts): string[] {
  if (!riders || riders.affected === 0) return [];
  const who = `About ${about(riders.affected, 'rider is', 'riders are')} affected${crowding.source === 'journeys' ? '' : ', by an estimate'}.`;
  const lose = `They lose ${about(riders.delayHoursWithNoPlan, 'hour')} with no plan`;
  if (measures.length === 0) return [`${who} ${lose}.`];
  const change = `${about(riders.helped, 'rider arrives', 'riders arrive')} ten minutes or more sooner, and ${roughly(riders.harmed).toLocaleString('en')} later`;
  return [`${who} ${lose}, and ${roughly(riders.delayHours).toLocaleString('en')} with it: ${change}.`];
}

function action({ measures, lines, outcome }: Facts): string {
  const extended = new Set(
    measures.filter(({ kind }) => kind === 'extension').map(({ route }) => `${route.feed}:${route.routeId}`),
  ).size;
  const shuttles = measures.filter(({ kind }) => kind === 'shuttle').length;
  const lending = lines.filter(({ busesLent }) => busesLent > 0).length;
  const parts = [
    extended && `extends ${counted(extended, 'bus line')}`,
    shuttles && `adds ${counted(shuttles, 'shuttle')}`,
    lending && `takes trips from ${counted(lending, 'line')}`,
  ];
  const spare = outcome.extraBuses > 0 ? `${outcome.extraBuses} of them spare` : 'none of them spare';
  const km = Math.round(outcome.extraKmPerHour);
  const distance = km === 0 ? '' : `, and it ${km > 0 ? 'adds' : 'saves'} ${Math.abs(km)} bus-km an hour`;
  return `It ${listed(parts.filter((part) => typeof part === 'string'))}. ${counted(outcome.busesTold ?? 0, 'bus gets', 'buses get')} new orders, ${spare}${distance}.`;
}

function loss({ baselines, tiles, opportunityName }: Facts, outages: readonly Outage[]): string {
  const residents = tiles.reduce((sum, tile) => (tile.disrupted < tile.normal * (1 - HIT) ? sum + tile.residents : sum), 0);
  const who = residents >= 1 ? `; about ${about(residents, 'resident loses', 'residents lose')} more than ${100 * HIT}%` : '';
  const closed = listed(
    outages.map(({ title }) => title),
    3,
  );
  return `${closed}: the closure costs the area ${percent(Math.max(0, 1 - baselines.nothing.shareOfNormal))} of its reach to ${opportunityName}${who}.`;
}

function comparison({ baselines: { replacement, pulled, paper }, method, extraBusesAllowed }: Facts): string[] {
  const shares = ({ delayAvoided = 0, restored }: Outcome): string => `${percent(delayAvoided)} and ${percent(restored)}`;
  const others = [
    method !== 'replacement' &&
      replacement &&
      extraBusesAllowed > 0 &&
      `${shares(replacement)} for a plain shuttle with the spare buses`,
    method !== 'pulled' && pulled && `${shares(pulled)} for a plain shuttle with buses pulled from quiet lines`,
    method !== 'paper' && paper && `${shares(paper)} for one extension through each group of closed stations`,
  ].filter((part) => typeof part === 'string');
  return others.length ? [`The delay avoided and the reach won back would be ${others.join('; ')}.`] : [];
}

function fullest({ crowding: { fullestStops } }: Facts): string[] {
  const names = [...new Set(fullestStops.map(({ stop }) => stop.name))].slice(0, 3);
  return names.length > 0 ? [`Most riders are left waiting at ${listed(names)}.`] : [];
}

/** The plan in plain sentences, people first. */
export function summaryOf(facts: Facts, outages: readonly Outage[], isWorthAnswering: boolean): string[] {
  const { outcome, measures, whatIfs } = facts;
  const isCrowded = outcome.unmetLimits.some(({ limit }) => limit === 'capacity');
  const trouble = [...outcome.unmetLimits.map(({ message }) => message), ...(isCrowded ? fullest(facts) : [])];
  const ways = whatIfs.map(({ description }) => description);
  if (measures.length > 0)
    return [result(facts), ...people(facts), action(facts), loss(facts, outages), ...comparison(facts), ...trouble, ...ways];
  const inTheWay = [
    ...new Set(whatIfs.filter((whatIf) => Math.max(whatIf.restored, whatIf.delayAvoided) > 0).map(({ setting }) => setting)),
  ];
  const obstacle =
    inTheWay.length > 0
      ? `. ${inTheWay.length > 1 ? 'The limits in the way are' : 'The limit in the way is'} ${listed(inTheWay)}`
      : '';
  const why = isWorthAnswering ? `no change within the limits would help${obstacle}` : 'riders and places lose next to nothing';
  return [`No bus is changed: ${why}.`, ...ways, ...people(facts), loss(facts, outages), ...trouble];
}
