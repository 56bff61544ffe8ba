import { describe, expect, it } from 'vitest';
import { Loader } from '#accessibility';
import { ridershipOn } from '#demand';
import { loadNetwork } from '#inputs';
import { servedStops } from '#schedule';
import { capacityOf, inputsSchema, planningSchema } from '#settings';
import { lacksShared, shared } from '#testing/shared';
import { walking } from './support.js';

describe.skipIf(lacksShared())('the estimate fitted to the entries of São Paulo’s metro', () => {
  it('gives every station’s entries back within 10%', async () => {
    const gtfs = ['bus', 'rail'].map((name) => shared(`cities/sao-paulo/${name}.zip`));
    const network = await loadNetwork('city', inputsSchema.parse({ gtfs, riders: shared('ridership/sao-paulo-entries.csv') }));
    const planning = planningSchema.parse({});
    const loader = new Loader(servedStops(network.timetable), walking);
    const { counts } = ridershipOn('20190514', {
      network,
      loader,
      mostParties: 20_000,
      capacityOf: (route) => capacityOf(planning, route),
    });
    loader.close();
    expect(counts).toHaveLength(60);
    expect(counts.filter(({ counted, estimated }) => Math.abs(estimated / counted - 1) > 0.1)).toEqual([]);
  });
});
