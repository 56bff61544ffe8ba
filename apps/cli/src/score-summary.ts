import type { Disruption, Outcome, Score } from '#stopgap';
import { percent } from '#wording';

const whole = (count = 0): string => (Math.round(count) || 0).toLocaleString('en');

const ROWS: readonly [label: string, show: (outcome: Outcome) => string][] = [
  ['Riders affected', ({ riders }) => whole(riders?.affected)],
  ['Hours of delay with no plan', ({ riders }) => whole(riders?.delayHoursWithNoPlan)],
  ['Hours of delay', ({ riders }) => whole(riders?.delayHours)],
  ['Delay avoided', ({ delayAvoided = 0 }) => percent(delayAvoided)],
  ['Riders helped', ({ riders }) => whole(riders?.helped)],
  ['Riders harmed', ({ riders }) => whole(riders?.harmed)],
  ['Riders left behind', ({ riders }) => whole(riders?.leftBehind)],
  ['Lost reach restored', ({ restored }) => percent(restored)],
  ['Worst tile’s change', ({ worstTileChange }) => percent(worstTileChange)],
  ['More buses carrying riders', ({ extraBusesInService }) => extraBusesInService.toFixed(1)],
  ['More bus-km an hour', ({ extraKmPerHour }) => whole(extraKmPerHour)],
];

/** The lines that `stopgap score` prints. */
export function scoreSummary({ outages }: Disruption, { outcome, source, warnings }: Score, plan?: Outcome): string[] {
  const outcomes = plan ? [outcome, plan] : [outcome];
  const spare = outcome.extraBuses > 0 ? [['Spare buses', ...outcomes.map(({ extraBuses }) => whole(extraBuses))]] : [];
  const rows = [
    ...(plan ? [['', 'Yours', 'Stopgap’s']] : []),
    ...ROWS.map(([label, show]) => [label, ...outcomes.map(show)]),
    ...spare,
  ];
  return [
    ...outages.map(({ title }) => `Closed: ${title}`),
    source,
    '',
    ...rows.map(([label, ...cells]) => label.padEnd(28) + cells.map((cell) => cell.padStart(11)).join('')),
    '',
    ...outcome.unmetLimits.map(({ message }) => `Limit not met: ${message}`),
    ...warnings.map((warning) => `Note: ${warning}`),
    'Your times are taken as written: nothing checks that buses could keep to them.',
  ];
}
