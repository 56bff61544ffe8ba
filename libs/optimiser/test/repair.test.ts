import { expect, test } from 'vitest';
import { repaired } from '#optimiser';
import { during } from '#testing/timetable';
import { busesOf, modelOf, workbench } from './support.js';

const model = modelOf({ limits: { extraBuses: 3 } });

test.each([...'PSAD'])('a repair sends a pulled bus back for the tile at %s, whatever the survey saw it lose or gain', (id) => {
  const { search, evaluate, measure, spare, pulled } = workbench(model);
  const start = evaluate(measure('ABCD', spare(1), spare(2), spare(3), pulled(1, 1, 9)));
  expect(start.solution.flatMap(busesOf)).toContain('inferred-2-1');
  const low = { tile: model.problem.tiles.findIndex((tile) => tile.id === id), during: during('09:00', '10:00'), excess: 0.02 };
  expect(repaired(search, start, [low], false, 1).solution.flatMap(busesOf)).toEqual(['spare-1', 'spare-2', 'spare-3']);
});
