import { describe, expect, it } from 'vitest';
import { answered, boardContent, EMPTY_BOARD, following, namesOf, type Board } from '#dispatch';
import type { OrderedTrip } from '#events';
import { feedPaths } from '#publishing';
import { loadTimetable } from '#schedule';
import { at, writeFeed } from '#testing/timetable';
import { newTrip, orderedBlock, planOf } from '../../../libs/publishing/test/support.js';
import { startPublisher } from './support.js';

const gtfs = [writeFeed('bus 1 at 13:00: X 0, Y 6')];
const timetable = await loadTimetable(gtfs);
const added = [newTrip('first', '1', 'X 08:30, Y 08:36'), newTrip('second', '1', 'X 08:40, Y 08:46')];
const stops = { fromStopId: 'X', toStopId: 'Y' };
const blocks = added
  .map((trip, i) => orderedBlock(timetable, `spare-${i + 1}`, '', [trip]))
  .map((block) => ({ ...block, duties: block.duties.map((duty) => ({ ...duty, ...stops })) }));
const plan = planOf({ added, blocks });
const stamp = { version: 1 as const, network: 'city', at: at('07:50') };

describe('the publisher', () => {
  it('can hold a bus back from riders until its order is accepted, across a restart, and prints every order meanwhile', async () => {
    const publishing = { waitForAcceptance: true };
    const { send, sendPlan, trips, get, system, dataDir } = await startPublisher(gtfs, { publishing });
    const sendBoard = (board: Board) => send('orders', 'city', { ...stamp, ...boardContent(board) });
    const open = following(EMPTY_BOARD, plan, { names: namesOf(timetable), now: stamp.at, calloutSeconds: 600 });
    await sendPlan(plan);
    await sendBoard(open);
    expect(await trips()).toEqual([]);
    expect((await get(feedPaths.orders('city', 'csv'))).body.toString()).toMatch(/spare-1[^]*spare-2/);

    const orderId = boardContent(open).orders.find(({ bus }) => bus === 'spare-2')!.id;
    await sendBoard(answered(open, { orderId, answer: 'accepted', by: 'desk', at: stamp.at }) as Board);
    expect(await trips()).toEqual(['NEW 1: X 08:40, Y 08:46']);
    await system.stop();
    expect(await (await startPublisher(gtfs, { publishing, dataDir })).trips()).toEqual(['NEW 1: X 08:40, Y 08:46']);
  });

  it('gives live times, withdraws an astray trip without waiting for a plan, and names the vehicle on its sheet', async () => {
    const { send, sendPlan, trips, get } = await startPublisher(gtfs);
    const sendLive = (ordered: OrderedTrip[]) => send('live-buses', 'city', { ...stamp, trips: [], ordered });
    await sendPlan(plan);
    await sendLive([
      { bus: 'spare-1', tripId: 'first', vehicle: '4711', delay: 120 },
      { bus: 'spare-2', tripId: 'second', vehicle: '4712', isAstray: true },
    ]);
    expect(await trips()).toEqual(['NEW 1: X 08:32, Y 08:38']);
    const sheet = (await get(`${feedPaths.orders('city', 'html')}?bus=spare-1`)).body.toString();
    expect([sheet.includes('4711'), sheet.includes('4712')]).toEqual([true, false]);
  });
});
