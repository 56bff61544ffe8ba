import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { Outage } from '#events';
import { windowsOf } from '#outages';
import { alert } from '#testing/alerts';
import { at, near, network } from '#testing/timetable';
import { detect } from './support.js';

const folder = new URL(process.env.WORDINGS ?? 'wordings/', import.meta.url);
const NOW = at('09:00');

async function townOf(line: string, crossing: string, ...stations: string[]) {
  const routes = `route_id,route_short_name,route_type\nR,${line},1\nT,${crossing},1\n7,7,3`;
  const places = {
    A: { lat: 47, lon: 2 },
    ...Object.fromEntries([...'BCDEFGH'].map((id, i) => [id, near('A', 1000 * (i + 1), 0)])),
  };
  return network(
    `rail R every 60: A 0, B 2, C 4, D 6, E 8, F 10, G 12, H 14
     rail T every 60: P 0, D 2, Q 4
     bus  7 every 60: X 0, Y 6`,
    { ...places, P: near('D', 1000, 90), Q: near('D', 1000, 270) },
    { names: Object.fromEntries(stations.map((name, i) => ['ABCDEFGH'[i], name])), files: { 'routes.txt': routes } },
  );
}

/** What is published for now, and what is asked: the stations, "line", "?" for a question with no proposal, or "-". */
function outcomeOf(outages: Outage[]) {
  const current = outages.filter((outage) => windowsOf(outage).some(({ from, until }) => from <= NOW && NOW < until));
  const closedBy = (all: Pick<Outage, 'extent' | 'closedStations'>[]) =>
    all.some(({ extent }) => extent === 'line')
      ? 'line'
      : [...new Set(all.flatMap((each) => each.closedStations))].sort().join('') || 'a cut';
  const [known, asked] = [
    current.filter(({ extent }) => extent !== 'unknown'),
    current.filter(({ extent }) => extent === 'unknown'),
  ];
  const proposals = asked.flatMap(({ proposed }) => proposed ?? []);
  return {
    published: known.length > 0 ? closedBy(known) : '-',
    asked: proposals.length > 0 ? closedBy(proposals) : asked.length > 0 ? '?' : '-',
  };
}

describe.each(readdirSync(folder))('%s', async (file) => {
  const [names, ...cases] = readFileSync(new URL(file, folder), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'));
  const [line, crossing, ...stations] = names.slice(2).split('; ');
  const town = await townOf(line, crossing, ...stations);

  it.each(cases)('%s', (text) => {
    const [label, headline, description] = text.split(' | ');
    const [truth, isLong] = label.split(' ');
    const closed = truth === 'asked' ? 'line' : truth;
    const periods: [number, number][] = [isLong ? [at('2026-09-14 08:00'), at('2026-09-28 04:00')] : [at('08:00'), at('12:00')]];
    const read = (effect: string, language?: string) => {
      const [headerText, descriptionText] = [headline, description].map((words) => ({
        translation: [{ text: words, language }],
      }));
      return outcomeOf(detect(town, [alert(['R'], { effect, periods, headerText, descriptionText })]).outages);
    };
    const [labelled, unlabelled, marked] = [
      read('UNKNOWN_EFFECT', file.slice(0, 2)),
      read('UNKNOWN_EFFECT'),
      read('NO_SERVICE', file.slice(0, 2)),
    ];
    // NO_SERVICE on the route is worth a question whatever the words, and publishes only a whole line.
    if (truth !== 'line') expect(marked.published, 'published').toBe('-');
    expect(`${labelled.published} ${labelled.asked}, ${unlabelled.published} ${unlabelled.asked}`).toBe(
      `- ${closed}, - ${closed}`,
    );
    if (closed !== '-')
      expect([`- ${closed}`, ...(closed === 'line' ? ['line -'] : [])]).toContain(`${marked.published} ${marked.asked}`);
  });
});
