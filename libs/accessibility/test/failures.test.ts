import { expect, it } from 'vitest';
import { Engine, linesOf } from '#accessibility';
import { Area } from '../src/area.js';
import { patternEvery, place } from './random-networks.js';

const geography = {
  tiles: [0, 6000].map((north) => ({ ...place(0, north), opportunities: 100 })),
  stops: [0, 6000].map((north, index) => ({ ...place(0, north), index })),
  walking: { metresPerSecond: 1, accessMetres: 2000, transferMetres: 500, changeSeconds: 30 },
};

it('a line with no call in the area changes nothing, wherever it is in the list', () => {
  const [inside, outside] = linesOf([patternEvery(0, 6, [[0, 0], [1, 5]]), patternEvery(1, 6, [[7, 0], [8, 5]])]); // prettier-ignore
  const engine = new Engine(geography, { threads: 1 });
  const expected = engine.scenario([inside]).accessibility;
  for (const lines of [
    [inside, outside],
    [outside, inside],
    [outside, inside, outside],
  ]) {
    expect(engine.scenario(lines).accessibility).toEqual(expected);
  }
  expect(engine.scenario([outside]).accessibility).toEqual(engine.scenario([]).accessibility);
});

it('a failure in the kernel carries its cause', () => {
  const beyondMemory = 0xfffffff0;
  const job = { graph: beyondMemory, labels: beyondMemory };
  expect(() => new Area(geography, 1).run('route', job, 1, 0)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining('"route" (RuntimeError: memory access out of bounds)'),
      cause: expect.stringContaining('wasm'),
    }),
  );
});
