/** The services of docker-compose.yml as plain processes: its commands and variables, with other folders and ports. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { serviceNameSchema } from '#events';
import { feedPaths } from '#publishing';
import { findLocalKafka, startLocalBroker } from '#testing/kafka';
import { freePort, scratchDir, TestProcess } from '#testing/processes';
import { projectRoot } from '#testing/shared';
import { compose, image, rules, sharedPod, textOf } from './files.js';

const SERVICES = serviceNameSchema.options;
const PATIENTLY = { timeout: 100_000, interval: 250 };

const kafka = await findLocalKafka();
const [city, data] = [scratchDir(), scratchDir()];
const places = new Map([
  ['/app/', join(projectRoot, '/')],
  ['/etc/stopgap', city],
  ['/var/lib/stopgap', data],
  ['/var/lib/kafka', scratchDir()],
  ['0.0.0.0', '127.0.0.1'],
]);
const [publisherPort, consolePort, servicesPort, hostPort, controllerPort] = await Promise.all(
  Array.from({ length: 5 }, freePort),
);
const brokerPorts = { 19092: servicesPort, 9092: hostPort, 9093: controllerPort };

function here(value: unknown): string {
  const text = String(value).replace(/[\w.]*:(19092|9092|9093)\b/g, (_, port) => `127.0.0.1:${brokerPorts[port]}`);
  return [...places].reduce((rest, [inside, outside]) => rest.replaceAll(inside, outside), text);
}

const monitoringPorts = new Map<string, number>();
const running: TestProcess[] = [];

function start(name: string, [, ...args]: string[]): TestProcess {
  const variables = {
    ...image.env,
    ...compose.services[name].environment,
    STOPGAP_HTTP__PUBLISHER__PORT: publisherPort,
    STOPGAP_HTTP__CONSOLE__PORT: consolePort,
    STOPGAP_HTTP__MONITORING__PORT: monitoringPorts.get(name),
    STOPGAP_NETWORKS__TOWN__PLANNING__SEARCH__EFFORT: 0.1,
    // Nothing is served there: it only brings the metrics of the agency's feeds to life.
    STOPGAP_NETWORKS__TOWN__VEHICLES__SOURCES: JSON.stringify([{ name: 'buses', url: `http://127.0.0.1:${publisherPort}/none` }]),
    STOPGAP_NETWORKS__TOWN__PUBLISHING__AGENCY_TRIP_UPDATES: JSON.stringify([{ url: `http://127.0.0.1:${publisherPort}/none` }]),
    // Without Java, the services share the embedded log.
    ...(!kafka && { STOPGAP_KAFKA__BROKERS: '' }),
  };
  const env = Object.fromEntries(Object.entries(variables).map(([variable, value]) => [variable, here(value)]));
  return new TestProcess(process.execPath, args.map(here), { env });
}

const get = (port: number | undefined, path: string) => fetch(`http://127.0.0.1:${port}${path}`);

async function changesInFeed(): Promise<string[]> {
  const { entity = [] } = await (await get(publisherPort, feedPaths.tripUpdates('town', 'gtfs', 'standard', 'json'))).json();
  return entity.flatMap((each) => each.trip_update?.trip.schedule_relationship ?? []);
}

beforeAll(async () => {
  for (const file of ['stopgap.yaml', 'alerts.json']) writeFileSync(join(city, file), here(textOf(`deploy/town/${file}`)));
  // Rush hour, whenever the test runs.
  const clock = { start: '2026-03-02T07:00:00+01:00', anchor: new Date().toISOString() };
  writeFileSync(join(city, 'stopgap.yaml'), `clock: ${JSON.stringify(clock)}\n`, { flag: 'a' });
  // The broker's image turns its variables into properties in this way.
  const properties = Object.entries(compose.services.kafka.environment).map(([variable, value]) => [
    variable.slice('KAFKA_'.length).toLowerCase().replaceAll('_', '.'),
    here(value),
  ]);
  const town = start('town', compose.services.town.entrypoint);
  if (kafka) await startLocalBroker(kafka, { properties: Object.fromEntries(properties) });
  expect(await town.exited, town.stderr).toBe(0);
  for (const name of SERVICES) {
    monitoringPorts.set(name, await freePort());
    running.push(start(name, [...image.entrypoint, ...compose.services[name].command]));
  }
  await Promise.all(running.map((service) => service.waitFor(/"Ready"/, 250_000)));
});

describe('the services of docker-compose.yml', () => {
  it("answer the town's outage with cancelled trains and new buses", async () => {
    await expect.poll(changesInFeed, PATIENTLY).toEqual(expect.arrayContaining(['CANCELED', 'NEW']));
  });

  it('serve the console', async () => {
    expect(await (await get(consolePort, '/')).text()).toContain('Stopgap');
  });

  it.each(SERVICES)("the %s passes the pods' probes", async (name) => {
    const { startupProbe, livenessProbe, readinessProbe } = sharedPod.spec.containers[0];
    for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe])
      await expect.poll(async () => (await get(monitoringPorts.get(name), httpGet.path)).status, PATIENTLY).toBe(200);
  });

  it("pass the image's health check", async () => {
    expect(await start('publisher', image.healthcheck).exited).toBe(0);
  });

  it('have every metric and label that the rules use, and none that the manual leaves out', async () => {
    const path = sharedPod.metadata.annotations['prometheus.io/path'];
    const pages = await Promise.all(SERVICES.map(async (name) => (await get(monitoringPorts.get(name), path)).text()));
    const lines = pages.join('\n').split('\n');
    for (const { expr } of rules) {
      const metrics = expr.match(/\b(stopgap|process)_\w+/g) ?? [];
      const series = lines.filter((line) => metrics.includes(/^\w*/.exec(line)[0]));
      for (const metric of metrics) expect(series.join('\n')).toContain(metric);
      const grouped = / by \((.*?)\)/.exec(expr)?.[1].split(', ') ?? [];
      const labels = metrics.length > 0 ? [...grouped, ...(expr.match(/\w+(?==~?")/g) ?? [])] : [];
      for (const label of labels) expect(series.join('\n'), expr).toMatch(new RegExp(`[{,]${label}="`));
    }
    const exposed = lines.flatMap((line) => /^# TYPE stopgap_(\w+)/.exec(line)?.[1] ?? []);
    const manual = textOf('docs/reference/monitoring.md');
    expect(exposed.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  });

  it('end the outage when the alerts file is emptied', async () => {
    const file = join(city, 'alerts.json');
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), entity: [] }));
    const metrics = async () => (await get(monitoringPorts.get('detector'), '/metrics')).text();
    await expect.poll(metrics, PATIENTLY).not.toContain('stopgap_outages{');
  });

  it('stop cleanly on SIGTERM, and then fail the health check', async () => {
    expect(await Promise.all(running.map((service) => service.stop()))).toEqual(SERVICES.map(() => 0));
    expect(await start('publisher', image.healthcheck).exited).toBe(1);
  });
});
