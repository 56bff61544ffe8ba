import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from '@asyncapi/parser';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { parse, parseDocument } from 'yaml';
import { z } from 'zod';
import * as events from '#events';
import { projectRoot } from '#testing/shared';

const path = join(projectRoot, 'docs', 'asyncapi.yaml');
const text = readFileSync(path, 'utf8');

/** `planEventSchema` is listed as `PlanEvent`. */
const registry = z.registry<{ id: string }>();
for (const [name, schema] of Object.entries(events)) {
  if (schema instanceof z.ZodType) registry.add(schema, { id: name[0].toUpperCase() + name.slice(1).replace(/Schema$/, '') });
}

it('docs/asyncapi.yaml holds the schemas that the services check', async () => {
  const { schemas } = z.toJSONSchema(registry, { io: 'input', target: 'draft-7', uri: (id) => `#/components/schemas/${id}` });
  const sorted = Object.keys(schemas)
    .sort()
    .map((id) => [id, { ...schemas[id], $schema: undefined, $id: undefined }]);
  const document = parseDocument(text);
  document.setIn(['components', 'schemas'], document.createNode(Object.fromEntries(sorted), { aliasDuplicateObjects: false }));
  const expected = await format(document.toString({ lineWidth: 0 }), { ...(await resolveConfig(path)), filepath: path });
  await expect(expected).toMatchFileSnapshot(path);
});

it('it has a channel for each topic, with its name, its schema and whether it is compacted', () => {
  const { channels } = parse(text);
  expect(Object.keys(channels)).toEqual(events.topicNames);
  for (const name of events.topicNames) {
    const { schema }: events.Topic = events.topics[name];
    const { address, description, messages } = channels[name];
    expect([address, messages[name].payload.$ref, description.includes('Compacted')]).toEqual([
      `stopgap.${name}`,
      schema && `#/components/schemas/${registry.get(schema)?.id}`,
      events.isCompacted(name),
    ]);
  }
});

it('it is valid AsyncAPI', async () => {
  const diagnostics = await new Parser().validate(text);
  expect(
    diagnostics.filter(({ severity }) => severity === 0).map(({ message, path }) => `${path.join('.')}: ${message}`),
  ).toEqual([]);
});
