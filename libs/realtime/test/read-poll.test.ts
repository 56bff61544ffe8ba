import type { IncomingHttpHeaders, RequestListener } from 'node:http';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { backoffSeconds, HttpFetcher } from '#realtime';
import { serve } from '#testing/timetable-archives';

async function pollerOf(listener: RequestListener, endpoint: object = {}) {
  const defaults = { url: await serve(listener), headersFromEnv: {}, queryFromEnv: {}, timeoutSeconds: 30 };
  const fetcher = new HttpFetcher({ ...defaults, ...endpoint }, 1000);
  return async (isForced = false) => (await fetcher.fetch(isForced, new AbortController().signal))?.toString();
}

afterEach(() => void vi.unstubAllEnvs());

describe('HttpFetcher', () => {
  it('asks only for a feed that has changed, unless forced', async () => {
    const validators = { etag: '"1"', 'last-modified': 'Tue, 15 Sep 2026 06:00:00 GMT' };
    const poll = await pollerOf(({ headers }, response) => {
      const isKnown =
        headers['if-none-match'] === validators.etag && headers['if-modified-since'] === validators['last-modified'];
      response.writeHead(isKnown ? 304 : 200, validators).end('feed');
    });
    expect([await poll(), await poll(), await poll(true)]).toEqual(['feed', undefined, 'feed']);
  });

  it('sends keys from the environment to its own origin, and not to another that it is sent on to', async () => {
    vi.stubEnv('AGENCY_KEY', 'a key\n');
    const seen: [string | undefined, IncomingHttpHeaders[string]][] = [];
    const other = await serve(({ url, headers }, response) => {
      seen.push([url, headers['x-api-key']]);
      response.end('feed');
    });
    const poll = await pollerOf(
      ({ url, headers }, response) => {
        seen.push([url, headers['x-api-key']]);
        response.writeHead(302, { location: url === '/moved' ? other : '/moved' }).end();
      },
      { headersFromEnv: { 'x-api-key': 'AGENCY_KEY' }, queryFromEnv: { key: 'AGENCY_KEY' } },
    );
    expect(await poll()).toBe('feed');
    expect(seen).toEqual([
      ['/?key=a+key', 'a key'],
      ['/moved', 'a key'],
      ['/', undefined],
    ]);
  });

  it.each<[string, RequestListener, string]>([
    ['an error', (_, response) => response.writeHead(503).end(), 'answered 503'],
    ['a 304 that was not asked for', (_, response) => response.writeHead(304).end(), 'answered 304'],
    ['endless redirects', (_, response) => response.writeHead(301, { location: '/' }).end(), 'redirects more than 5 times'],
    [
      'a dropped connection',
      (_, response) => response.writeHead(200, { 'content-length': 99 }).write('half', () => response.destroy()),
      'the request failed',
    ],
    [
      'a stated size over the limit',
      (_, response) => response.writeHead(200, { 'content-length': 5000 }).write('x'),
      'larger than the limit',
    ],
    ['a stream over the limit', (_, response) => response.write('x'.repeat(2000)), 'larger than the limit'],
    [
      'a body that unzips past the limit',
      (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('x'.repeat(9000))),
      'larger than the limit',
    ],
  ])('fails on %s', async (_, listener, message) => await expect((await pollerOf(listener))()).rejects.toThrow(message));

  it('gives up on a body that never ends', async () => {
    const poll = await pollerOf((_, response) => response.write('x'), { timeoutSeconds: 0.2 });
    await expect(poll()).rejects.toThrow('no whole answer within 0.2 s');
  });

  it("reads a date in Retry-After by the server's clock", async () => {
    const headers = { date: 'Tue, 15 Sep 2020 06:00:00 GMT', 'retry-after': 'Tue, 15 Sep 2020 06:01:30 GMT' };
    const poll = await pollerOf((_, response) => response.writeHead(503, headers).end());
    await expect(poll()).rejects.toMatchObject({ retryAfterSeconds: 90 });
  });
});

describe('backoffSeconds', () => {
  it('doubles up to five minutes, and honours Retry-After up to an hour', () => {
    expect([1, 2, 3, 5, 5000].map((failures) => backoffSeconds(30, failures, 0, 0))).toEqual([30, 60, 120, 300, 300]);
    expect([5, 900, 1e6].map((retryAfter) => backoffSeconds(30, 1, retryAfter, 0))).toEqual([30, 900, 3600]);
  });
});
