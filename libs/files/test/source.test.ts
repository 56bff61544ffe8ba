import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readBytes, stampOf, versionOfUrl } from '#files';
import { freePort, scratchDir } from '#testing/processes';
import { serve } from '#testing/timetable-archives';

function fileWith(content: string | Uint8Array) {
  const path = join(scratchDir(), 'input');
  writeFileSync(path, content);
  return path;
}

test('a gzipped file is unpacked, up to the limit', async () => {
  const path = fileWith(gzipSync('a'.repeat(5000)));
  expect((await readBytes(path)).toString()).toBe('a'.repeat(5000));
  await expect(readBytes(path, { maxBytes: 2048 })).rejects.toThrow('once unpacked, is larger than the limit of 2 KB');
});

test('a file that cannot be read is named with the cause', async () => {
  await expect(readBytes('no/such.csv')).rejects.toThrow('no/such.csv: there is no such file or folder.');
  await expect(readBytes(scratchDir())).rejects.toThrow('this is a folder');
  await expect(readBytes(fileWith('abc'), { maxBytes: 2 })).rejects.toThrow('larger than the limit of 2 bytes');
  await expect(readBytes(fileWith(gzipSync('abc').subarray(0, 12)))).rejects.toThrow('damaged gzip');
});

test('a download follows redirects and sends the password of its URL', async () => {
  const base = await serve((request, response) => {
    if (request.url === '/old') response.writeHead(302, { location: '/new' }).end();
    else response.end(request.headers.authorization);
  });
  expect((await readBytes(`${base.replace('//', '//me:p%40ss@')}/old`)).toString()).toBe(`Basic ${btoa('me:p@ss')}`);
});

test('a failed download is explained without the secrets in its URL', async () => {
  const base = await serve((_, response) => response.writeHead(403).end());
  const error = await readBytes(`${base.replace('//', '//me:secret@')}/gtfs.zip?key=secret`).catch((error) => error);
  expect(error.message).toBe(`${base}/gtfs.zip: the server answered 403 Forbidden.`);
  await expect(readBytes(`http://127.0.0.1:${await freePort()}/a`)).rejects.toThrow(/download failed .*ECONNREFUSED/);
});

test('a download that never ends stops at the limit', async () => {
  const base = await serve((_, response) => response.write(Buffer.alloc(5000)));
  await expect(readBytes(base, { maxBytes: 1024 })).rejects.toThrow('larger than the limit of 1 KB');
});

test.each(['with an ETag', 'that refuses HEAD', 'with no ETag or date'])(
  'the stamp of a URL %s follows its content',
  async (kind) => {
    let content = 'one';
    const methods: unknown[] = [];
    const url = await serve((request, response) => {
      methods.push(request.method);
      if (kind === 'that refuses HEAD' && request.method === 'HEAD') response.writeHead(405).end();
      else response.writeHead(200, kind === 'with no ETag or date' ? {} : { etag: `"${content}"` }).end(content);
    });
    const first = await stampOf(url);
    expect(await stampOf(url)).toBe(first);
    content = 'two';
    expect(await stampOf(url)).not.toBe(first);
    expect(methods.includes('GET')).toBe(kind !== 'with an ETag');
  },
);

test('a server that never answers is given up on, and is not asked a second time for its version', async () => {
  const methods: unknown[] = [];
  const url = await serve((request) => methods.push(request.method));
  await expect(readBytes(url, { answerSeconds: 0.5 })).rejects.toThrow('gave no answer within 0.5 s');
  await expect(versionOfUrl(url, 0.5)).rejects.toThrow('gave no answer');
  expect(methods).toEqual(['GET', 'HEAD']);
});
