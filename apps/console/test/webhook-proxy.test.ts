import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { startProxy, useProxies } from '#testing/proxy';
import { serve } from '#testing/timetable-archives';
import { post } from '../src/webhook.js';

test('a webhook is called through the proxy, and tried again if the proxy refuses', async () => {
  const bodies: string[] = [];
  const url = await serve((request, response) => void text(request).then((body) => response.end(void bodies.push(body))));
  const { address, seen } = await startProxy();
  useProxies({ HTTP_PROXY: address, HTTPS_PROXY: address });
  const send = (url: string) => post({ url, timeoutSeconds: 5 }, Buffer.alloc(16), { id: 'n1' }, new AbortController().signal);
  expect(await send(`${url}/hook`)).toBeUndefined();
  expect([seen, bodies]).toEqual([[`POST ${url}/hook`], ['{"id":"n1"}']]);
  expect(await send(url.replace('http', 'https'))).toEqual({
    reason: 'The receiver cannot be reached (the proxy answered 403).',
    isFinal: false,
  });
});
