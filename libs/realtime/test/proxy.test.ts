import { expect, test } from 'vitest';
import { HttpFetcher } from '#realtime';
import { startProxy, useProxies } from '#testing/proxy';
import { serve } from '#testing/timetable-archives';

const fetcherOf = (url: string) => new HttpFetcher({ url, headersFromEnv: {}, queryFromEnv: {}, timeoutSeconds: 5 }, 1000);
const { signal } = new AbortController();

test('polls go through the proxy, and stay conditional', async () => {
  const url = await serve(({ headers }, response) =>
    response.writeHead(headers['if-none-match'] ? 304 : 200, { etag: '"1"' }).end('feed'),
  );
  const { address, seen } = await startProxy();
  useProxies({ HTTP_PROXY: address, HTTPS_PROXY: address });
  const fetcher = fetcherOf(`${url}/alerts`);
  expect(Buffer.from(await fetcher.fetch(false, signal)).toString()).toBe('feed');
  expect(await fetcher.fetch(false, signal)).toBeUndefined();
  expect(seen).toEqual([`GET ${url}/alerts`, `GET ${url}/alerts`]);
  await expect(fetcherOf(url.replace('http', 'https')).fetch(false, signal)).rejects.toThrow('the proxy answered 403');
});
