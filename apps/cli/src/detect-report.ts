import type { Outage } from '#events';
import { asConfirmed, describeWindows, IGNORED_REASONS, windowsOf, type Detection } from '#outages';
import { formatLocal } from '#time';
import { printable } from './printable.js';
import type { Review, ReviewedOutage } from './replay/review.js';

function describeOutage(outage: Outage | ReviewedOutage, zone: string): string[] {
  const { title, extent, closedStations } = asConfirmed(outage);
  const state = outage.proposed
    ? `${extent}, proposed: nothing would be published until an operator confirms it`
    : extent === 'unknown'
      ? 'extent unknown: nothing would be published'
      : extent;
  const seen =
    'firstSeen' in outage &&
    `from ${formatLocal(outage.firstSeen, zone)} (${outage.firstFile}) ${outage.goneAt ? `until ${formatLocal(outage.goneAt, zone)}` : 'to the last feed'}`;
  const words = outage.proposed?.words;
  const rows = {
    When: describeWindows(windowsOf(outage), zone),
    Heard: seen,
    Closed: extent !== 'line' && closedStations.join(', '),
    Alert: outage.alertIds.length > 0 && `${outage.alertIds.join(', ')}${outage.headline ? `: ${outage.headline}` : ''}`,
    Words: words && !outage.headline?.includes(words) && words,
    Why: outage.reason,
  };
  return [
    `${title} (${state})`,
    ...Object.entries(rows).flatMap(([label, text]) => (text ? `  ${label.padEnd(7)} ${text}` : [])),
    '',
  ];
}

function describeIgnored(ignored: Review['ignored']): string[] {
  const counts = Object.entries(IGNORED_REASONS).flatMap(([reason, meaning]) => {
    const count = ignored.filter((alert) => alert.reason === reason).length;
    return count > 0 ? `${String(count).padStart(6)}  ${reason}: ${meaning}` : [];
  });
  const grave = ignored.flatMap(({ alertId, detail, unplaced }) =>
    detail
      ? `Alert ${alertId} is unreadable: ${detail}.`
      : unplaced
        ? `Alert ${alertId} may be a closure, and fits no rail line: ${unplaced}`
        : [],
  );
  return [...counts, ...grave];
}

export function feedReport({ outages, ignored }: Detection, zone: string, profile: string): string {
  const total = `Outages: ${outages.length}. Alerts ignored: ${ignored.length}. Profile: ${profile}.`;
  return [...outages.flatMap((outage) => describeOutage(outage, zone)), total, ...describeIgnored(ignored)]
    .map(printable)
    .join('\n');
}

export function folderReport(
  { files, from, until, outages, ignored, unreadableFiles }: Review,
  zone: string,
  profile: string,
): string {
  const groups = {
    'Published by itself': outages.filter(({ extent }) => extent !== 'unknown'),
    'Proposed to an operator': outages.filter(({ proposed }) => proposed),
    'Put to an operator with no proposal': outages.filter(({ extent, proposed }) => extent === 'unknown' && !proposed),
  };
  return [
    ...Object.entries(groups).flatMap(([heading, some]) =>
      some.length > 0 ? [`== ${heading}`, '', ...some.flatMap((outage) => describeOutage(outage, zone))] : [],
    ),
    `Feeds: ${files}, from ${formatLocal(from, zone)} to ${formatLocal(until, zone)}. Profile: ${profile}.`,
    ...Object.entries(groups).map(([heading, some]) => `${heading}: ${some.length}.`),
    `Alerts ignored: ${ignored.length}. --json lists each with its headline.`,
    ...describeIgnored(ignored),
    ...unreadableFiles.map(({ file, problem }) => `${file} was passed over: ${problem}.`),
  ]
    .map(printable)
    .join('\n');
}
