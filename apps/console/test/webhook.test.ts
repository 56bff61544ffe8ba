import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { scratchDir } from '#testing/processes';
import { DAY } from '#time';
import { makeTown, NOW, startConsole } from './harness.js';

const town = await makeTown();
const KEY = Buffer.from('a key of twenty-four byt');
const SECRET = { STOPGAP_WEBHOOK_SECRET: `whsec_${KEY.toString('base64')}` };
const PATIENCE = { timeout: 30_000 };

/** `answer` gives the status for a message, or undefined to leave the request hanging. */
async function startReceiver(answer: (message: string, attempt: number) => number | undefined = () => 204) {
  const requests: { headers: IncomingHttpHeaders; body: string; message: string; status?: number }[] = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const { message } = JSON.parse(body);
    const status = answer(message, requests.filter((earlier) => earlier.message === message).length);
    requests.push({ headers: request.headers, body, message, status });
    if (status) response.writeHead(status, { location: '/elsewhere' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/secret-path`;
  return {
    requests,
    settings: { console: { webhook: { url, retrySeconds: 0.01, timeoutSeconds: 2 } } },
    taken: () => requests.filter(({ status }) => status === 204).map(({ message }) => message),
  };
}

it('signs each notification as Standard Webhooks does', async () => {
  const receiver = await startReceiver();
  await (await startConsole(town, receiver.settings, SECRET)).notify({ message: 'Ligne fermée' });
  await expect.poll(receiver.taken, PATIENCE).toEqual(['Ligne fermée']);
  const [{ headers, body }] = receiver.requests;
  const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
  expect(headers['webhook-signature']).toBe(`v1,${createHmac('sha256', KEY).update(signed).digest('base64')}`);
  expect(Number(headers['webhook-timestamp']) * 1000).toBeCloseTo(Date.now(), -5);
});

it('sends the kinds that an operator must hear of, once each, and no old news', async () => {
  const receiver = await startReceiver();
  const app = await startConsole(town, receiver.settings, SECRET);
  await app.notify({ message: 'last week', at: NOW - 7 * DAY });
  const kinds = ['outage-opened', 'plan-published', 'approval-needed', 'source-silent', 'planning-failed'] as const;
  for (const kind of ['alert-received', 'outage-opened', ...kinds] as const) await app.notify({ kind, message: kind });
  await expect.poll(receiver.taken, PATIENCE).toEqual(kinds);
});

it('tries again in order after an error, a redirect or no answer, and passes over what can never be taken', async () => {
  const failures = [500, 401, 307, undefined];
  const receiver = await startReceiver((message, attempt) => {
    if (message === 'first' && attempt < failures.length) return failures[attempt];
    return message === 'malformed' ? 400 : 204;
  });
  const app = await startConsole(town, receiver.settings, SECRET);
  for (const message of ['first', 'malformed', 'last']) await app.notify({ message });
  await expect.poll(receiver.taken, PATIENCE).toEqual(['first', 'last']);
  expect(receiver.requests.map(({ status }) => status)).toEqual([...failures, 204, 400, 204]);
});

it('shows a failure in the health, and after a restart sends what was left and nothing twice', async () => {
  let isDown = true;
  const receiver = await startReceiver((message) => (isDown && message !== 'first' ? 503 : 204));
  const dataDir = scratchDir();
  const withoutWebhook = await startConsole(town, { dataDir });
  for (const message of ['first', 'second', 'third']) await withoutWebhook.notify({ message });
  await withoutWebhook.system.stop();

  const app = await startConsole(town, { ...receiver.settings, dataDir }, SECRET);
  const health = async () => (await app.call('overview')).body.health.webhook;
  await expect.poll(health, PATIENCE).toEqual({ failure: 'The receiver answered 503.' });
  expect(await app.system.metrics.render()).toContain('stopgap_webhook_failing 1');
  await app.system.stop();

  isDown = false;
  await startConsole(town, { ...receiver.settings, dataDir }, SECRET);
  await expect.poll(receiver.taken, PATIENCE).toEqual(['first', 'second', 'third']);
});

it('does not start without a secret', async () => {
  const { settings } = await startReceiver();
  await expect(startConsole(town, settings, { STOPGAP_WEBHOOK_SECRET: '' })).rejects.toThrow(/STOPGAP_WEBHOOK_SECRET/);
});
