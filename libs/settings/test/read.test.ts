import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSettings, secretsOf } from '#settings';
import { scratchDir } from '#testing/processes';

const folder = scratchDir();
const path = join(folder, 'stopgap.yaml');
const MINIMAL = 'networks:\n  - id: my-town\n    inputs:\n      gtfs: [gtfs.zip]\n';

function read(content: string | Buffer, environment: Record<string, string> = {}) {
  writeFileSync(path, content);
  return readSettings(path, environment);
}

describe('a settings file', () => {
  it('has its paths taken from its own folder, and its URLs left alone', async () => {
    const { networks, dataDir } = await read(`${MINIMAL}      osm: https://maps.example/town.osm.pbf\n`);
    expect(networks[0].inputs).toMatchObject({ gtfs: [join(folder, 'gtfs.zip')], osm: 'https://maps.example/town.osm.pbf' });
    expect(dataDir).toBe(join(folder, '.stopgap'));
  });

  it.each([
    ['as JSON with tabs', JSON.stringify({ networks: [{ id: 'my-town', inputs: { gtfs: ['gtfs.zip'] } }] }, null, '\t')],
    ['in UTF-16 with Windows line ends', Buffer.from(`\ufeff${MINIMAL.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['with one value for a list', MINIMAL.replace('[gtfs.zip]', 'gtfs.zip')],
    ['with no-break spaces', MINIMAL.replaceAll(' ', '\u00a0')],
    ['with empty sections', `${MINIMAL}    planning:\nkafka:\n`],
  ])('reads the same %s', async (_, content) => {
    expect(await read(content)).toEqual(await read(MINIMAL));
  });

  it('keeps ids that look like numbers as they are written', async () => {
    const { networks } = await read(
      `${MINIMAL}    planning:\n      limits: { protectedRoutes: [007, 1.10, 12], extraBuses: "4" }\n`,
    );
    expect(networks[0].planning.limits).toMatchObject({ protectedRoutes: ['007', '1.10', '12'], extraBuses: 4 });
  });

  it('fills in variables, and knows which values are secret', async () => {
    const kafka =
      'kafka:\n  brokers: ["${HOST:-localhost}:9092"]\n  sasl: { mechanism: plain, username: me, password: "${WORD}" }\n';
    const settings = await read(MINIMAL + kafka, { WORD: 'a: "b' });
    expect([settings.kafka?.brokers, secretsOf(settings)]).toEqual([['localhost:9092'], ['a: "b']]);
  });

  it.each([
    ['    planning:\n      horizonMinutes: soon\n', ':6: networks[0].planning.horizonMinutes: give a number (found "soon")'],
    [
      '    planning:\n      method: fast\n',
      ':6: networks[0].planning.method: give search or paper or replacement or pulled (found "fast")',
    ],
    ['data_dir: here\n', ':5: data_dir: there is no such setting. Write it as dataDir'],
    ['kafka:\n  brokers: [localhost]\n', ':6: kafka.brokers[0]: write a broker as host:port'],
    ['kafka:\n  brokers: [a:1]\n  tls: { cert: c.pem }\n', ':7: kafka.tls: give both cert and key'],
    ['  - id: my-town\n    inputs: { gtfs: [b.zip] }\n', ':5: networks[1].id: another network has this id'],
    ['dataDir: ${NOWHERE}\n', ':5: dataDir: the environment variable NOWHERE is not set'],
    ['networks: []\n', ':5: not valid YAML or JSON: Map keys must be unique'],
  ])('names the line and the cause of %j', async (more, message) => {
    await expect(read(MINIMAL + more)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(path + message),
    });
  });

  it.each([
    '    alerts: { sources: [{ name: a, url: "https://a.example", headersFromEnv: { x-api-key: 1-secret } }] }\n',
    '    alerts: { sources: [{ name: a, url: a.example/1-secret }] }\n',
    'console: { webhook: { url: a.example/1-secret } }\n',
  ])('does not show a key that is in the wrong place in %j', async (more) => {
    await expect(read(MINIMAL + more)).rejects.toThrow(/^(?!.*1-secret).*:5: /s);
  });

  it('may be in a Western code page, and is refused in another', async () => {
    expect((await read(Buffer.from(`${MINIMAL}    name: Évry\n`, 'latin1'))).networks[0].name).toBe('Évry');
    const cyrillic = Buffer.from(`${MINIMAL}    name: \xcc\xe5\xf2\xf0\xee\n`, 'latin1');
    await expect(read(cyrillic)).rejects.toThrow(/:5: .*Save the file as UTF-8/);
  });

  it('is refused if it is empty', async () => {
    await expect(read('# nothing\n')).rejects.toThrow('it holds no settings');
  });
});

describe('the environment', () => {
  it('overrides any setting, naming a network by its id or its number', async () => {
    const settings = await read(MINIMAL, {
      STOPGAP_KAFKA__BROKERS: 'one:9092, two:9092',
      STOPGAP_KAFKA__TLS: 'true',
      STOPGAP_KAFKA__TOPICS__TRIP_UPDATES: 'feeds',
      STOPGAP_NETWORKS__MY_TOWN__PLANNING__LIMITS__EXTRA_BUSES: '5',
      STOPGAP_NETWORKS__0__NAME: '1984',
      STOPGAP_DATA_DIR: 'state',
    });
    expect(settings).toMatchObject({
      kafka: { brokers: ['one:9092', 'two:9092'], tls: true, topics: { 'trip-updates': 'feeds' } },
      networks: [{ name: '1984', planning: { limits: { extraBuses: 5 } } }],
      dataDir: resolve('state'),
    });
  });

  it('is left alone where it names no setting', async () => {
    const others = { STOPGAP_OPERATOR_TOKENS: 'ana:x', STOPGAP_CONSOLE_PORT: 'tcp://console:80', STOPGAP_VERSION: '0.1.0' };
    expect(await read(MINIMAL, others)).toEqual(await read(MINIMAL));
  });

  it.each([
    [{ STOPGAP_HTTP__CONSOLE__PORT: 'high' }, 'STOPGAP_HTTP__CONSOLE__PORT: http.console.port: give a number'],
    [{ STOPGAP_KAFKA__BROKER: 'a:1' }, 'STOPGAP_KAFKA__BROKER: kafka has no "BROKER". It has brokers,'],
  ])('is named when it is at fault: %j', async (environment, message) => {
    await expect(read(MINIMAL, environment)).rejects.toThrow(message);
  });
});
