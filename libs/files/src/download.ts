import { unescape } from 'node:querystring';
import { InputError } from './input-error.js';
import { LIMITS } from './limits.js';

export function isUrl(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

/** A path or URL fit for messages and logs: a URL loses its password and its query, where API keys live. */
export function sourceLabel(source: string): string {
  return isUrl(source) ? source.replace(/\/\/[^/]*@/, '//').replace(/[?#].*/s, '') : source;
}

function request(source: string, method: string, signal: AbortSignal): Promise<Response> {
  const url = new URL(source);
  const headers = new Headers({ 'user-agent': 'stopgap' });
  if (url.username || url.password) {
    headers.set('authorization', `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`);
    url.username = url.password = '';
  }
  return fetch(url, { method, headers, signal });
}

/** Hands a successful response to `use`, then drops whatever is left of it. Every failure is an InputError. */
export async function download<T>(
  source: string,
  method: 'GET' | 'HEAD',
  use: (response: Response) => T | Promise<T>,
): Promise<T> {
  const label = sourceLabel(source);
  if (!URL.canParse(source)) throw new InputError(`${label} is not a valid URL.`);
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), LIMITS.downloadSeconds * 1000);
  try {
    const response = await request(source, method, controller.signal);
    if (!response.ok) throw new InputError(`${label}: the server answered ${response.status} ${response.statusText}.`);
    return await use(response);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (controller.signal.aborted) throw new InputError(`${label}: the download took over ${LIMITS.downloadSeconds} s.`);
    const { message } = ((error as Error).cause ?? error) as Error;
    throw new InputError(`${label}: the download failed (${message || 'no connection'}).`);
  } finally {
    clearTimeout(timer);
    controller.abort();
  }
}
