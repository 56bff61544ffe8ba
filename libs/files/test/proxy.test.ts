import { expect, test } from 'vitest';
import { readBytes } from '#files';
import { freePort } from '#testing/ports';
import { startProxy, useProxies } from '#testing/proxy';
import { serve } from '#testing/timetable-archives';

const serveFile = async () => `${await serve((_, response) => response.end('a,b'))}/file.csv`;

test('a download goes through HTTP_PROXY, with its login, unless NO_PROXY lists the host', async () => {
  const [url, { address, seen }] = [await serveFile(), await startProxy('me:p@ss')];
  useProxies({ HTTP_PROXY: `http://me:p%40ss@${address}`, NO_PROXY: 'example.org, 127.0.0.1' });
  expect([String(await readBytes(url)), seen]).toEqual(['a,b', []]);
  useProxies({ HTTP_PROXY: `http://me:p%40ss@${address}`, NO_PROXY: 'example.org' });
  expect([String(await readBytes(url)), seen]).toEqual(['a,b', [`GET ${url}`]]);
});

test('https_proxy, with or without a scheme, is asked for a tunnel to an https URL and for nothing else', async () => {
  const [url, { address, seen }] = [await serveFile(), await startProxy()];
  useProxies({ https_proxy: address });
  await readBytes(url);
  await expect(readBytes(url.replace('http', 'https'))).rejects.toThrow('the download failed (the proxy answered 403)');
  expect(seen).toEqual([`CONNECT ${new URL(url).host}`]);
});

test('a fault of the proxy is put down to it, and its password is not shown', async () => {
  const [url, { address }] = [await serveFile(), await startProxy('me:right')];
  const failure = (proxy: string) => (useProxies({ HTTP_PROXY: proxy }), readBytes(url).catch((error) => error.message));
  const failed = (reason: string) => `${url}: the download failed (${reason}).`;
  expect(await failure(`me:wrong@${address}`)).toBe(failed('the proxy answered 407; check its user and password'));
  expect(await failure(`me:wrong@127.0.0.1:${await freePort()}`)).toBe(failed('the proxy cannot be reached: ECONNREFUSED'));
  expect(await failure('me:wrong@127.0.0.1:port')).toBe(failed('HTTP_PROXY is not an address such as http://proxy.example:3128'));
});
