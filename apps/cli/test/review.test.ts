import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { networkSchema } from '#settings';
import { alert, asProtobuf, feedOf, lostTrains } from '#testing/alerts';
import { scratchDir } from '#testing/processes';
import { at, during, network, ZONE } from '#testing/timetable';
import { folderReport } from '../src/detect-report.js';
import { reviewFolder } from '../src/replay/review.js';

it('a folder of saved feeds shows what would have been published, proposed and ignored', async () => {
  const town = await network('rail R every 10: A 0, B 4, C 8, D 12', {}, { names: { B: 'Bridge', D: 'Docks' } });
  const folder = scratchDir();
  const save = (kind: string, time: string, entities: object[]) =>
    writeFileSync(join(folder, `${kind}-${time.replace(':', '')}.pb`), asProtobuf(feedOf(entities, { timestamp: at(time) })));
  const lift = alert(['/B'], { id: 'lift', headline: 'The lift at Bridge is out of order' });
  const words = alert(['R'], { effect: 'UNKNOWN_EFFECT', headline: 'No trains between Bridge and Docks' });
  save('alerts', '08:00', [lift, words]);
  save('trips', '08:01', lostTrains(town, during('08:00', '10:00'), ['C', 'D']));
  save('trips', '08:02', []);
  save('alerts', '08:03', [lift]);
  save('alerts', '08:04', [lift]);
  writeFileSync(join(folder, 'error.html'), '<html>');

  const review = await reviewFolder(folder, town, networkSchema.parse({ id: 'town', inputs: { gtfs: ['town.zip'] } }));
  expect(review).toMatchObject({
    outages: [
      { extent: 'unknown', firstSeen: at('08:00'), goneAt: at('08:01') },
      { extent: 'segment', closedStations: ['C', 'D'], firstFile: 'trips-0801.pb', goneAt: at('08:04') },
    ],
    ignored: [{ alertId: 'lift', reason: 'not-rail' }],
    unreadableFiles: [{ file: 'error.html' }],
  });
  expect(folderReport(review, ZONE, 'spec')).toMatch(/Published by itself: 1.\nProposed to an operator: 1./);
});
