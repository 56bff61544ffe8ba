import { beforeEach, describe, expect, it } from 'vitest';
import { at } from '#testing/timetable';
import { inIncident, manual, scriptBuses, search } from './incident.js';

beforeEach(scriptBuses);

describe('an edit', () => {
  const edit = (overrides) => ({ type: 'edit-plan', overrides }) as const;

  it('goes into force at once, keeps the window and adds to the edits before it', async () => {
    const { command, board, answer, setTime, proposals } = await inIncident();
    await answer('b0');
    await setTime(at('08:10'));
    await command(edit({ busesOut: ['b1'], keptMeasures: ['shuttle'] }), 'once');
    await command(edit({ busesOut: [] }), 'once');
    expect([board(), search.requests.length]).toEqual([['b2 new open', 'b0 new accepted'], 2]);
    await command(edit({ droppedMeasures: ['shuttle'] }));
    const overrides = { busesOut: ['b1'], keptMeasures: [], droppedMeasures: ['shuttle'] };
    expect([proposals(), search.requests.at(-1)]).toMatchObject([{ overrides }, { overrides, window: { until: at('12:00') } }]);
  });

  it('is held under manual approval', async () => {
    const { command, buses, proposals } = await inIncident(manual);
    await command(edit({ busesOut: ['b0'] }));
    expect(buses()).toEqual(['b0', 'b1']);
    await command({ type: 'approve-plan', planId: proposals().held!.id });
    expect(buses()).toEqual(['b1', 'b2']);
  });

  it('is refused under the name that the console gave a route that has gone', async () => {
    const { send, messages } = await inIncident();
    const [action, names] = [edit({ droppedMeasures: ['m-7c1'] }), { 'm-7c1': 'Line 1 on to B' }];
    await send('commands', 'town', { version: 1, id: 'late', network: 'town', at: at('08:00'), by: 'ana', action, names });
    expect(messages('command-refused')).toEqual(['The plan has no route "Line 1 on to B". Look at the present one.']);
  });

  it('is refused where it names what is not there', async () => {
    const { command, messages, close, proposals } = await inIncident();
    await command(edit({ droppedMeasures: ['other'] }));
    await command(edit({ protectedRoutes: ['1', '99'] }));
    await command(edit({ droppedMeasures: ['shuttle'], keptMeasures: ['shuttle'] }));
    expect([proposals().overrides, search.requests.length]).toEqual([{}, 1]);
    await close();
    await command(edit({ extraBuses: 1 }));
    expect(messages('command-refused')).toEqual(
      ['"other"', '"99"', 'both', 'no plan to edit'].map((text) => expect.stringContaining(text)),
    );
  });
});
