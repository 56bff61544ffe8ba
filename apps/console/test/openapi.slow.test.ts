import SwaggerParser from '@apidevtools/swagger-parser';
import { RequestMethod } from '@nestjs/common';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { z } from 'zod';
import { ConsoleModule } from '#apps/console';
import { openApiDocument } from '../src/openapi.js';
import { makeTown, NOW, order, startConsole } from './harness.js';

const town = await makeTown();

interface Operation {
  responses: Record<string, { content: Record<string, { schema: object }> }>;
}

async function documentedRoutes(document: unknown) {
  const { paths } = await SwaggerParser.validate(document as never);
  return Object.entries(paths as Record<string, Record<string, Operation>>).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ method: method.toUpperCase(), path, operation })),
  );
}

function realRoutes() {
  return Reflect.getMetadata('controllers', ConsoleModule).flatMap((controller) =>
    Object.getOwnPropertyNames(controller.prototype).flatMap((name) => {
      const [method, path] = ['method', 'path'].map((key) => Reflect.getMetadata(key, controller.prototype[name]));
      if (method === undefined) return [];
      return `${RequestMethod[method]} /${Reflect.getMetadata('path', controller)}/${path.replace(/:(\w+)/g, '{$1}')}`;
    }),
  );
}

it('serves a valid OpenAPI document that lists every route and no other', async () => {
  const app = await startConsole(town);
  const routes = await documentedRoutes((await app.call('openapi.json')).body);
  expect(routes.map(({ method, path }) => `${method} /api/v1${path}`).sort()).toEqual(realRoutes().sort());
});

it('answers each route as the document says, in success and in failure', async () => {
  const [app, plan] = [await startConsole(town), await town.makePlan()];
  await app.setOutages(town.outage);
  await app.setPlan(plan);
  await app.setProposals({ held: plan, preview: { commandId: 'c', overrides: { extraBuses: 4 }, plan } });
  await app.setOrders(plan, order('7'));
  await app.setLiveBuses({ positions: [{ bus: '7', vehicle: '4711', lat: 48, lon: 7, at: NOW }] });
  await app.reportHealthy();
  await app.notify();
  const routes = await documentedRoutes((await app.call('openapi.json')).body);
  for (const { method, path, operation } of routes.filter(({ path }) => !path.endsWith('/events'))) {
    for (const network of ['town', 'nowhere']) {
      const address = path.slice(1).replace('{network}', network).replace('{plan}', plan.id);
      const { status, headers, body } = await app.call(address, {
        body: method === 'POST' ? { type: 'withdraw-plan' } : undefined,
      });
      expect(status < 300, address).toBe(!address.includes('nowhere'));
      const { schema } = operation.responses[status].content[headers['content-type']!.split(';')[0]];
      expect(z.fromJSONSchema(schema).safeParse(body).error, address).toBeUndefined();
    }
  }
});

it('has the same document in the manual (`npx vitest run openapi --update` rewrites it)', async () => {
  const path = new URL('../../../docs/openapi.yaml', import.meta.url);
  const text = stringify(openApiDocument(), { aliasDuplicateObjects: false, lineWidth: 0 });
  await expect(await format(text, { ...(await resolveConfig(path)), parser: 'yaml' })).toMatchFileSnapshot(
    '../../../docs/openapi.yaml',
  );
});
