import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Engine, linesOf } from '#accessibility';
import { projectRoot } from '#testing/shared';
import { geographies, place, patternLists } from './random-networks.js';

// Workers run from dist, so these tests need `npm run build`.
describe('with worker threads', () => {
  it('every answer is the same, to the last bit, as on one thread', async () => {
    const warning = vi.spyOn(process, 'emitWarning');
    onTestFinished(() => warning.mockRestore());
    const [[{ stops, walking }, services]] = fc.sample(
      fc.tuple(
        geographies,
        patternLists(14).filter(({ length }) => length > 15),
      ),
      1,
    );
    const tiles = Array.from({ length: 900 }, (_, i) => ({
      ...place((i % 30) * 280, Math.floor(i / 30) * 280),
      opportunities: i % 7,
    }));
    const lines = linesOf(services);
    const runs = services.flatMap((service) => [300, 1500, 2700].map((start) => ({ ...service, start })));
    const answers = (engine: Engine) => {
      const scenario = engine.scenario(lines.slice(5));
      return [scenario.accessibility, scenario.fromStops([0, 1, 2]), engine.measure(runs, [0, 600])];
    };
    const [alone, together] = [1, 3].map((threads) => new Engine({ tiles, stops, walking }, { threads }));
    const expected = answers(alone);
    // Nothing waits for the workers to start, so later rounds find more of them at work.
    for (let round = 0; round < 5; round++) {
      expect(answers(together)).toEqual(expected);
      await sleep(200);
    }
    together.close();
    expect(warning).not.toHaveBeenCalled();
  });

  it('a process ends by itself although its engine was never closed', () => {
    const script = `
      import { Engine } from '#accessibility';
      const tiles = [0, 0.01].map((lat) => ({ lat, lon: 0, opportunities: 1112 }));
      const walking = { metresPerSecond: 1, accessMetres: 0, transferMetres: 0, changeSeconds: 0 };
      const engine = new Engine({ tiles, stops: [], walking }, { threads: 3 });
      setTimeout(() => console.log(engine.scenario([]).accessibility.join()), 500);`;
    const options = { cwd: projectRoot, encoding: 'utf8', timeout: 60_000 } as const;
    expect(execFileSync(process.execPath, ['--input-type=module', '--eval', script], options)).toBe('3600,3600\n');
  });
});
