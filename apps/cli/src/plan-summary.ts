import type { Disruption, Plan } from '#stopgap';
import { formatLocal } from '#time';
import { percent } from '#wording';

const BASELINES = [
  ['replacement', 'replacement bus'],
  ['pulled', 'pulled buses'],
  ['paper', 'paper’s method'],
] as const;

/** The lines that `stopgap plan` prints. */
export function planSummary(
  disruption: Disruption,
  plan: Plan,
  warnings: readonly string[],
  folder: string,
  files: string[],
): string[] {
  const [from, until] = [disruption.window.from, disruption.window.until].map((time) => formatLocal(time, plan.timeZone));
  const { outcome, baselines, buses } = plan;
  const others = BASELINES.flatMap(([method, name]) => {
    const other = method === plan.method ? undefined : baselines[method];
    return other ? `${name} ${percent(other.restored)}` : [];
  });
  const said = new Set(plan.summary);
  const notes = (label: string, sentences: readonly string[]): string[] =>
    [...new Set(sentences)].filter((sentence) => !said.has(sentence)).map((sentence) => `${label}: ${sentence}`);
  return [
    ...disruption.outages.map((outage) => `Closed: ${outage.title}`),
    `From ${from} to ${until} (${plan.timeZone})`,
    '',
    ...plan.summary,
    '',
    ...plan.measures.map(({ description }) => `- ${description}`),
    ...(plan.measures.length > 0 ? [''] : []),
    `Restored   ${percent(outcome.restored)} by ${plan.method}${others.length > 0 ? ` (with as many buses: ${others.join(', ')})` : ''}`,
    ...(outcome.riders
      ? [
          `Riders     ${outcome.riders.affected} affected, ${outcome.riders.helped} helped, ${outcome.riders.harmed} harmed; ${outcome.riders.delayHours} hours of delay instead of ${outcome.riders.delayHoursWithNoPlan}`,
        ]
      : []),
    `Bus trips  ${buses.added.length} new, ${buses.cancelled.length} cancelled or replaced, ${buses.retimed.length} retimed`,
    '',
    ...notes(
      'Limit not met',
      outcome.unmetLimits.map((limit) => limit.message),
    ),
    ...notes('Note', [
      ...disruption.warnings,
      ...(plan.crowding ? [plan.crowding.description] : []),
      ...plan.warnings,
      ...warnings,
    ]),
    `Wrote ${files.length} files to ${folder}: trip updates, alerts, plan.json, tiles.geojson and the drivers’ orders.html.`,
  ];
}
