import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { detectOutages } from '#outages';
import { readAlerts } from '#realtime';
import { loadTimetable } from '#schedule';
import { alertsSchema } from '#settings';
import { hasShared, shared } from '#testing/shared';

async function detectIn(gtfs: string, capture: string, profile: string) {
  const timetable = await loadTimetable([shared('alerts', gtfs)]);
  return detectOutages(timetable, await readAlerts(shared('alerts', capture)), alertsSchema.parse({ profile }));
}

describe.skipIf(!hasShared)('captured feeds', () => {
  it.each([
    ['mbta', 'alerts-2024-07', '.pb'],
    ['mbta', 'alerts-enhanced-2022-02-01', '.json.gz'],
    ['nyc', 'subway-alerts-2024-01', '.pb'],
    ['nyc', 'subway-alerts-2024-10', '.json'],
  ])('%s/%s agrees with its model-labelled answers', async (city, name, extension) => {
    const labels = JSON.parse(readFileSync(shared('alerts', city, `${name}.expected.json`), 'utf8'));
    const { outages, ignored } = await detectIn(`${city}/gtfs.zip`, `${city}/${name}${extension}`, labels.profile);
    expect(outages.flatMap(({ alertIds }) => alertIds)).toEqual(expect.arrayContaining(labels.outages));
    expect(ignored.map(({ alertId }) => alertId)).toEqual(expect.arrayContaining(labels.notOutages));
    for (const [id, stations] of Object.entries<string[]>(labels.closedStations)) {
      expect(outages.find(({ alertIds }) => alertIds.includes(id))?.closedStations.toSorted()).toEqual(stations.toSorted());
    }
  });

  it.each([
    ['negative/bart-gtfs.zip', 'spec'],
    ['mbta/gtfs.zip', 'mbta'],
    ['nyc/gtfs.zip', 'nyct'],
  ])('the feeds with no rail outage give none on %s', async (gtfs, profile) => {
    const timetable = await loadTimetable([shared('alerts', gtfs)]);
    const files = readdirSync(shared('alerts/negative')).filter((file) => file.endsWith('.pb'));
    expect(files.length).toBeGreaterThan(0);
    for (const file of files) {
      const feed = await readAlerts(shared('alerts/negative', file));
      expect(detectOutages(timetable, feed, alertsSchema.parse({ profile })).outages).toEqual([]);
    }
  });

  it('an alert that the MBTA has closed gives none', async () => {
    expect(await detectIn('mbta/gtfs.zip', 'mbta/alerts-enhanced-closed-2023-06.json', 'mbta')).toMatchObject({
      outages: [],
      ignored: [{ reason: 'closed' }],
    });
  });
});
