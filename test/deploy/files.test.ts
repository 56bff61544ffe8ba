import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { notificationKindSchema, serviceNameSchema } from '#events';
import { readSettings } from '#settings';
import { compose, dockerfile, documentsOf, image, pathOf, portOf, rules, sharedPod, textOf } from './files.js';

const SERVICES = serviceNameSchema.options;
const SECRETS = { KAFKA_USERNAME: 'stopgap', KAFKA_PASSWORD: 'a password' };

describe('the Dockerfile', () => {
  it('copies only what exists and .dockerignore lets through', () => {
    const allowed = textOf('.dockerignore').split('\n');
    const sources = dockerfile('COPY').flatMap((line) => (line.startsWith('--from') ? [] : line.split(' ').slice(0, -1)));
    expect(sources.filter((source) => !existsSync(pathOf(source)) || !allowed.includes(`!${source}`))).toEqual([]);
  });

  it("starts the package's command, as the user that the pods ask for", () => {
    const { runAsUser, runAsGroup } = sharedPod.spec.securityContext;
    expect(image.entrypoint).toEqual(['node', `/app/${JSON.parse(textOf('package.json')).bin.stopgap}`]);
    expect(dockerfile('USER')).toEqual([`${runAsUser}:${runAsGroup}`]);
    expect(runAsUser).toBeGreaterThan(0);
  });

  it('exposes the ports that it sets', () => {
    expect(image.exposed).toEqual(['publisher', 'console', 'monitoring'].map(portOf));
  });
});

describe('docker-compose.yml', () => {
  it('publishes ports on loopback alone', () => {
    const ports = Object.values(compose.services).flatMap((service) => service.ports ?? []);
    expect(ports.length).toBeGreaterThan(0);
    expect(ports.filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
  });

  it.each(['publisher', 'console'])('publishes the port of the %s', (name) => {
    expect(compose.services[name].ports).toEqual([`127.0.0.1:${portOf(name)}:${portOf(name)}`]);
  });

  it('has Prometheus scrape every service', () => {
    const [{ dns_sd_configs: targets }] = documentsOf('deploy/prometheus/prometheus.yml')[0].scrape_configs;
    expect(targets).toMatchObject([{ names: SERVICES, port: portOf('monitoring') }]);
  });
});

describe('the Kubernetes manifests', () => {
  const [{ resources, images }] = documentsOf('deploy/kubernetes/kustomization.yaml');
  const objects = resources.flatMap((file) => documentsOf(`deploy/kubernetes/${file}`));
  const find = (kind, name) => objects.find((object) => object.kind === kind && object.metadata.name === name);
  const [shared] = sharedPod.spec.containers;

  it.each(SERVICES)('run the %s twice, and never evict both', (name) => {
    const { replicas, template } = find('Deployment', name).spec;
    expect(template.spec.containers).toMatchObject([{ name: shared.name, args: ['serve', name] }]);
    expect(replicas).toBe(2);
    expect(find('PodDisruptionBudget', name).spec).toEqual({
      maxUnavailable: 1,
      selector: { matchLabels: template.metadata.labels },
    });
  });

  it.each(['publisher', 'console'])("lead the %s's requests to its port", (name) => {
    const { metadata, spec } = find('Deployment', name).spec.template;
    const { selector, ports } = find('Service', name).spec;
    expect(selector).toEqual(metadata.labels);
    expect(spec.containers[0].ports).toEqual([{ name: ports[0].targetPort, containerPort: portOf(name) }]);
  });

  it('probe and scrape the monitoring port', () => {
    expect(shared.ports).toEqual([{ name: shared.readinessProbe.httpGet.port, containerPort: portOf('monitoring') }]);
    expect(sharedPod.metadata.annotations['prometheus.io/port']).toBe(`${portOf('monitoring')}`);
  });

  it('name the image of this version', () => {
    expect(images[0].newTag).toBe(JSON.parse(textOf('package.json')).version);
  });

  it('give the example settings their secrets, their folders and time to stop', async () => {
    expect(shared.env.map(({ name }) => name)).toEqual(Object.keys(SECRETS));
    const settings = await readSettings(pathOf('deploy/kubernetes/stopgap.yaml'), { ...image.env, ...SECRETS });
    const mounts = shared.volumeMounts.map(({ mountPath }) => mountPath);
    expect(settings.kafka?.sasl?.password).toBe(SECRETS.KAFKA_PASSWORD);
    expect(mounts).toContain(settings.dataDir);
    expect(mounts.map((folder) => `${folder}/stopgap.yaml`)).toContain(image.env.STOPGAP_CONFIG);
    expect(sharedPod.spec.terminationGracePeriodSeconds).toBeGreaterThan(settings.service.shutdownSeconds + 5);
  });
});

describe('the runbook', () => {
  it('covers every alert and every notification', () => {
    const names = [...rules.flatMap(({ alert }) => alert ?? []), ...notificationKindSchema.options];
    expect(names.filter((name) => !textOf('docs/runbook.md').includes(`\`${name}\``))).toEqual([]);
  });
});
