import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readSettings, settingsSchema } from '#settings';
import { scratchDir } from '#testing/processes';
import { awkwardText, damagedText, reshapedJson } from './mutations.js';
import { survives } from './survives.js';

const path = join(scratchDir(), 'stopgap.yaml');
const brief = {
  kafka: { brokers: ['localhost:9092'] },
  networks: [
    { id: 'town', inputs: { gtfs: ['town.zip'] }, alerts: { sources: [{ name: 'agency', url: 'https://example.org/alerts' }] } },
  ],
};
const whole = settingsSchema.parse(brief);

async function expectSettings(content: string | Buffer, environment = {}) {
  writeFileSync(path, content);
  expect(settingsSchema.safeParse(await readSettings(path, environment)).error).toBeUndefined();
}

test('a damaged settings file gives valid settings or is refused', () =>
  survives(
    fc.oneof(damagedText(stringify(brief)), damagedText(stringify(whole)), reshapedJson(brief), reshapedJson(whole)),
    expectSettings,
  ));

test('any override from the environment gives valid settings or is refused', () => {
  const step = fc.constantFrom(
    'NETWORKS',
    'TOWN',
    '0',
    '7',
    '99999999999',
    'INPUTS',
    'GTFS',
    'KAFKA',
    'BROKERS',
    'PROTO',
    'CONSTRUCTOR',
    '',
  );
  const known = fc.constantFrom('KAFKA__BROKERS', 'NETWORKS__0__INPUTS__GTFS', 'HTTP__PUBLISHER__PORT');
  const name = fc.oneof(
    known,
    fc.array(step, { minLength: 1, maxLength: 5 }).map((steps) => steps.join('__')),
  );
  return survives(fc.tuple(name, awkwardText), ([name, value]) =>
    expectSettings(stringify(brief), { [`STOPGAP_${name}`]: value }),
  );
});
