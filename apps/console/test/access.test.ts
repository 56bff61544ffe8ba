import { describe, expect, it } from 'vitest';
import { Access } from '../src/access.js';
import { makeTown, OPERATOR, order, SEGMENT, startConsole, TOKENS, VIEWER } from './harness.js';

const town = await makeTown();

const WITHDRAW = { type: 'withdraw-plan' };
const EVERY_COMMAND = [
  { type: 'declare-outage', closure: SEGMENT, period: {} },
  { type: 'correct-outage', outageId: town.outage.id, closure: SEGMENT },
  { type: 'end-outage', outageId: town.outage.id },
  { type: 'preview-plan', overrides: { extraBuses: 5 } },
  { type: 'approve-plan', planId: 'any' },
  { type: 'answer-order', orderId: 'order-7', answer: 'accepted' },
  { type: 'answer-order', orderId: 'order-7', answer: 'refused' },
  { type: 'edit-plan', overrides: { extraBuses: 1 } },
  WITHDRAW,
];

describe('with tokens', () => {
  it('lets neither a viewer nor a stranger give any command', async () => {
    const app = await startConsole(town, {}, TOKENS);
    await app.setOutages(town.outage);
    await app.setOrders(null, order('7'));
    for (const action of EVERY_COMMAND) {
      expect((await app.command(action, { token: VIEWER })).status).toBe(403);
      for (const token of [undefined, 'a-guess-0123456789', OPERATOR.slice(0, -1), `${OPERATOR}x`]) {
        expect((await app.command(action, { token })).status).toBe(401);
      }
    }
    expect(await app.commands()).toEqual([]);
  });

  it('shows a stranger nothing but the page and the API document', async () => {
    const app = await startConsole(town, {}, TOKENS);
    const ofPlans = ['tiles', 'orders', 'orders.html'].map((part) => `/plans/any/${part}`);
    const network = ['', '/map', '/orders', '/buses', '/timeline', '/events', ...ofPlans].map((path) => `networks/town${path}`);
    for (const path of ['session', 'overview', ...network]) expect((await app.call(path)).status, path).toBe(401);
    expect((await app.call('openapi.json')).status).toBe(200);
    expect((await app.call('networks/town', { token: VIEWER })).status).toBe(200);
  });

  it("signs a command with the token's name, whatever the body claims", async () => {
    const app = await startConsole(town, {}, TOKENS);
    expect((await app.command({ ...WITHDRAW, by: 'somebody else' }, { token: OPERATOR })).status).toBe(202);
    expect(await app.commands()).toMatchObject([{ by: 'Desk 1', action: WITHDRAW }]);
  });

  it.each([
    ['has no name', { STOPGAP_OPERATOR_TOKENS: OPERATOR }, /STOPGAP_OPERATOR_TOKENS, entry 1: write NAME:TOKEN/],
    ['is short', { STOPGAP_VIEWER_TOKENS: `wall:${VIEWER},desk:short` }, /STOPGAP_VIEWER_TOKENS, entry 2/],
    ['serves two roles', { STOPGAP_OPERATOR_TOKENS: `a:${VIEWER}`, STOPGAP_VIEWER_TOKENS: `b:${VIEWER}` }, /share a token/],
  ])('does not start when a token %s, and does not print it', async (_fault, environment, message) => {
    const error = await startConsole(town, {}, environment).catch((thrown: Error) => thrown);
    expect(String(error)).toMatch(message);
    expect(String(error)).not.toContain('0123456789');
  });
});

describe('without tokens', () => {
  it('takes commands on loopback', async () => {
    const app = await startConsole(town);
    expect((await app.command(WITHDRAW)).body).toMatchObject({ by: 'Local operator' });
  });

  it.each(['0.0.0.0', '::', '192.0.2.7', 'console.example'])('makes everyone a viewer when it listens on %s', (address) => {
    const access = new Access(address, [], {});
    expect(access.isReadOnly).toBe(true);
    expect(access.findCaller({ host: '127.0.0.1:8081' })?.role).toBe('viewer');
  });

  it.each(['127.0.0.1', 'localhost', '::1'])('counts %s as loopback', (address) => {
    expect(new Access(address, [], {}).findCaller({ host: '[::1]:8081' })?.role).toBe('operator');
  });

  it('takes no command that a proxy passes on', async () => {
    const app = await startConsole(town, { console: { allowedHosts: ['Console.example'] } });
    for (const headers of [
      { 'x-forwarded-for': '192.0.2.7' },
      { 'x-forwarded-proto': 'https' },
      { host: 'console.example' },
    ] as Record<string, string>[]) {
      expect((await app.call('overview', { headers })).status).toBe(200);
      expect((await app.command(WITHDRAW, { headers })).body.message).toMatch(/STOPGAP_OPERATOR_TOKENS/);
    }
    expect(await app.commands()).toEqual([]);
  });

  it('answers to no host name that it was not given', async () => {
    const app = await startConsole(town);
    for (const host of ['rebound.example:8081', 'localhost.example', '127.0.0.1.example']) {
      expect((await app.call('overview', { headers: { host } })).status).toBe(421);
      expect((await app.command(WITHDRAW, { headers: { host } })).status).toBe(421);
    }
    expect(await app.commands()).toEqual([]);
  });

  it("takes no command from another site's page or form", async () => {
    const app = await startConsole(town);
    const foreign = [
      { origin: 'https://other.example' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
    ] as Record<string, string>[];
    for (const headers of foreign) expect((await app.command(WITHDRAW, { headers })).status).toBe(403);
    expect((await app.command(WITHDRAW, { headers: { 'content-type': 'text/plain' } })).status).toBe(415);
    expect(await app.commands()).toEqual([]);
    expect((await app.command(WITHDRAW, { headers: { origin: app.url } })).status).toBe(202);
  });
});

it('lets the page load scripts from the console alone, and images from the base map too', async () => {
  const app = await startConsole(town, { console: { baseMap: { tiles: 'https://tiles.example/{z}/{x}/{y}.png' } } });
  const policy = String((await app.call('/')).headers['content-security-policy']).split(';');
  expect(policy).toEqual(expect.arrayContaining(["default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"]));
  expect(policy).toContain("connect-src 'self' https://tiles.example");
});
