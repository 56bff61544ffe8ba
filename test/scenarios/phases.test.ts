import { expect, test } from 'vitest';
import { at, during } from '#testing/timetable';
import { closed, inShort, LINES, respond, town, twoLineTown, unmet } from './respond.js';

const [network, twoLines] = [await town(), await twoLineTown()];
const spares = { limits: { extraBuses: 3 } };

test('a long outage calls the spare buses out once', async () => {
  const window = during('06:00', '22:00');
  const { buses, outcome } = await respond(
    network,
    closed(network, 'R', window),
    { ...spares, method: 'replacement' },
    { window },
  );
  expect([buses.scheduledBuses, buses.blocks.length, outcome.extraBuses]).toEqual([0, 3, 3]);
});

test('spare buses that one operator has out are not given to another as well', async () => {
  const two = await twoLineTown(`${LINES}\n bus 3 every 3 agency other: F 0, G 10`);
  const outages = [closed(two, 'R:C..D', during('07:00', '10:00')), closed(two, 'T:F', during('10:00', '13:00'))];
  const plan = await respond(two, outages, { ...spares, method: 'replacement' }, { window: during('07:00', '13:00') });
  expect([plan.buses.scheduledBuses, plan.buses.blocks.length]).toEqual([0, 3]);
});
