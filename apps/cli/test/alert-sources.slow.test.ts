import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { runCli, scratchDir } from '#testing/processes';
import { at, writeFeed } from '#testing/timetable';
import { serve } from '#testing/timetable-archives';

const gtfs = [writeFeed('rail R every 30: A 0, B 4 \n bus 1 every 30: X 0, B 6')];
const feed = asProtobuf(feedOf([alert(['R'], { periods: [[at('07:00'), at('08:00')]] })]));
const KEYS = { HEADER_KEY: 'header-secret', QUERY_KEY: 'query-secret' };

/** Settings whose one source needs two keys, and has the only profile that sees its outage. */
async function keyedSource() {
  const keysSeen: unknown[] = [];
  const base = await serve(({ url, headers }, response) => {
    keysSeen.push(headers['x-api-key']);
    const isAllowed = headers['x-api-key'] === KEYS.HEADER_KEY && url === `/alerts.pb?key=${KEYS.QUERY_KEY}`;
    response.writeHead(isAllowed ? 200 : 401).end(isAllowed ? feed : '');
  });
  const url = `${base}/alerts.pb`;
  const keys = { headersFromEnv: { 'x-api-key': 'HEADER_KEY' }, queryFromEnv: { key: 'QUERY_KEY' } };
  const profiles = { deaf: { signals: [{ effect: '.*', means: 'nothing' }] } };
  const alerts = { profile: 'deaf', profiles, sources: [{ name: 'agency', url, profile: 'spec', ...keys }] };
  const config = join(scratchDir(), 'stopgap.json');
  writeFileSync(config, JSON.stringify({ networks: [{ id: 'town', inputs: { gtfs }, alerts }] }));
  return { url, keysSeen, run: (args, env = KEYS) => runCli([...args, '--config', config], { env }) };
}

describe('--alerts that names a source of the settings', () => {
  it('is fetched with its keys and read with its profile, unless --profile names another', async () => {
    const { url, run } = await keyedSource();
    expect((await run(['detect', '--alerts', url])).stdout).toContain('Outages: 1. Alerts ignored: 0. Profile: spec.');
    expect((await run(['detect', '--alerts', url, '--profile', 'deaf'])).stdout).toContain('Outages: 0.');
  });

  it('is read by plan as by detect', async () => {
    const { url, run } = await keyedSource();
    const { stdout, stderr } = await run(['plan', '--alerts', url, '--method', 'replacement', '--out', scratchDir()]);
    expect(stdout, stderr).toContain('Closed: Line R');
  });

  it('says that a key is missing or refused, and does not show it', async () => {
    const { url, run } = await keyedSource();
    const detect = async (QUERY_KEY) => (await run(['detect', '--alerts', url], { ...KEYS, QUERY_KEY })).stderr;
    expect(await detect('')).toContain('needs the environment variable QUERY_KEY, which is not set');
    expect(await detect('wrong-secret')).toBe(`Cannot read alerts from ${url}: the server answered 401; check the API key.\n`);
  });

  it('lends its keys to no other URL', async () => {
    const { url, run, keysSeen } = await keyedSource();
    expect((await run(['detect', '--alerts', `${url}.old`])).code).toBe(1);
    expect(keysSeen).toEqual([undefined]);
  });
});
