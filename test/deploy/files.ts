import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { projectRoot } from '#testing/shared';

export const pathOf = (file: string) => join(projectRoot, file);
export const textOf = (file: string) => readFileSync(pathOf(file), 'utf8');
export const documentsOf = (file: string) => parseAllDocuments(textOf(file)).map((document) => document.toJS());

const instructions = textOf('deploy/Dockerfile').replaceAll('\\\n', ' ').split('\n');

/** The arguments of each use of an instruction. */
export const dockerfile = (name: string) =>
  instructions.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length).trim());

const execFormOf = (name: string): string[] => JSON.parse(dockerfile(name)[0].replace(/^[^[]*/, ''));

export const image = {
  env: Object.fromEntries(dockerfile('ENV').flatMap((line) => line.split(/\s+/).map((pair) => pair.split('=')))),
  entrypoint: execFormOf('ENTRYPOINT'),
  healthcheck: execFormOf('HEALTHCHECK'),
  exposed: dockerfile('EXPOSE')[0].split(' ').map(Number),
};

/** The port that the image gives to a section of the `http` settings. */
export const portOf = (server: string) => Number(image.env[`STOPGAP_HTTP__${server.toUpperCase()}__PORT`]);

/** With every variable at its default. */
export const compose = parse(textOf('docker-compose.yml').replace(/\$\{\w+:-([^}]*)\}/g, '$1'), { merge: true });

export const rules = parse(textOf('deploy/prometheus/rules.yml')).groups.flatMap((group) => group.rules);

/** What the deployments share. */
export const sharedPod = documentsOf('deploy/kubernetes/every-deployment.yaml')[0].spec.template;
