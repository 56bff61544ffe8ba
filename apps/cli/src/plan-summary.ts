import type { Disruption, Plan } from '#stopgap';
import { formatLocal } from '#time';
import { percent } from '#values';

const BASELINES = [
  ['replacement', 'replacement bus'],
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
    `Restored   ${percent(outcome.restored)} by ${plan.method}${others.length > 0 ? ` (with as many buses: ${others.join(', ')})` : ''}`,
    `Bus trips  ${buses.added.length} new, ${buses.cancelled.length} cancelled or replaced, ${buses.retimed.length} retimed`,
    '',
    ...notes(
      'Limit not met',
      outcome.unmetLimits.map((limit) => limit.message),
    ),
    ...notes('Note', [...disruption.warnings, ...plan.warnings, ...warnings]),
    `Wrote ${files.length} files to ${folder}: trip updates, alerts, plan.json, tiles.geojson and the depot’s orders.html.`,
  ];
}
