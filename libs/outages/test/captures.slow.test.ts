import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { detectOutages, emptyLedger, TrainWitness } from '#outages';
import { readAlerts, type Alert } from '#realtime';
import { loadTimetable } from '#schedule';
import { alertsSchema } from '#settings';
import { lacksShared, shared } from '#testing/shared';

async function detectIn(gtfs: string, capture: string, profile: string) {
  const timetable = await loadTimetable([shared('alerts', gtfs)]);
  return detectOutages(timetable, await readAlerts(shared('alerts', capture)), alertsSchema.parse({ profile }));
}

async function judge(capture: string, change = (alert: Alert) => alert) {
  const labels: { profile: string; outages: string[]; notOutages: string[]; closedStations: Record<string, string[]> } =
    JSON.parse(readFileSync(shared('alerts', `${capture.split('.')[0]}.expected.json`), 'utf8'));
  const timetable = await loadTimetable([shared('alerts', capture.split('/')[0], 'gtfs.zip')]);
  const feed = await readAlerts(shared('alerts', capture));
  const { outages } = detectOutages(
    timetable,
    { ...feed, alerts: feed.alerts.map(change) },
    alertsSchema.parse({ profile: labels.profile }),
  );
  return { labels, outages, from: (id: string) => outages.filter(({ alertIds }) => alertIds.includes(id)) };
}

describe.skipIf(lacksShared())('captured feeds', () => {
  const typed = [
    'mbta/alerts-2024-07.pb',
    'mbta/alerts-enhanced-2022-02-01.json.gz',
    'nyc/subway-alerts-2024-01.pb',
    'nyc/subway-alerts-2024-10.json',
  ];

  it.each([...typed, 'denver/alerts.pb', 'metra/alerts.json', 'sound-transit/alerts.pb', 'switzerland/alerts.json'])(
    '%s agrees with its model-labelled answers',
    async (capture) => {
      const { labels, from } = await judge(capture);
      expect(labels.outages.filter((id) => from(id).length === 0)).toEqual([]);
      expect(labels.notOutages.flatMap(from).filter(({ extent }) => extent !== 'unknown')).toEqual([]);
      expect(labels.notOutages.filter((id) => from(id).length > 0).length).toBeLessThanOrEqual(0.05 * labels.notOutages.length);
      for (const [id, stations] of Object.entries(labels.closedStations))
        expect(from(id).map((outage) => (outage.proposed ?? outage).closedStations.toSorted())).toContainEqual(
          stations.toSorted(),
        );
    },
  );

  it.each(typed)('the text of %s finds its outages with no effect, extension or stop', async (capture) => {
    const { labels, from, outages } = await judge(capture, (alert) => ({
      ...alert,
      ...{ effect: 'UNKNOWN_EFFECT', effectDetail: undefined, alertType: undefined },
      selectors: alert.selectors.flatMap(({ routeId, trip }) => (routeId ? { routeId, trip } : [])),
    }));
    const proposed = labels.outages.filter((id) => from(id).some((outage) => outage.proposed));
    expect(proposed.length).toBeGreaterThanOrEqual(0.85 * labels.outages.length);
    expect(labels.notOutages.filter((id) => from(id).length > 0).length).toBeLessThanOrEqual(0.05 * labels.notOutages.length);
    expect(outages.filter(({ extent }) => extent !== 'unknown')).toEqual([]);
  });

  it("BART's everyday trip updates open no outage", async () => {
    const witness = new TrainWitness(await loadTimetable([shared('alerts/negative/bart-gtfs.zip')]), alertsSchema.parse({}));
    const feed = await readAlerts(shared('alerts/negative/bart-trip-updates.pb'));
    expect(feed.readTripUpdates!().length).toBeGreaterThan(10);
    expect(witness.hear(feed, emptyLedger(), 'bart', feed.timestamp!).outages).toEqual([]);
  });

  it.each([
    ['negative/bart-gtfs.zip', 'spec'],
    ['mbta/gtfs.zip', 'mbta'],
    ['nyc/gtfs.zip', 'nyct'],
  ])('the feeds with no rail outage publish none on %s', async (gtfs, profile) => {
    const timetable = await loadTimetable([shared('alerts', gtfs)]);
    const files = readdirSync(shared('alerts/negative')).filter((file) => file.endsWith('.pb'));
    expect(files.length).toBeGreaterThan(0);
    for (const file of files) {
      const feed = await readAlerts(shared('alerts/negative', file));
      // Another city's bus 1 has the id of a subway line, so its closed stops may raise a question.
      const { outages } = detectOutages(timetable, feed, alertsSchema.parse({ profile }));
      expect(outages.filter(({ extent }) => extent !== 'unknown')).toEqual([]);
    }
  });

  it('an alert that the MBTA has closed gives none', async () => {
    expect(await detectIn('mbta/gtfs.zip', 'mbta/alerts-enhanced-closed-2023-06.json', 'mbta')).toMatchObject({
      outages: [],
      ignored: [{ reason: 'closed' }],
    });
  });
});
