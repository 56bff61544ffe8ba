import { unescape } from 'node:querystring';
import { httpRequest } from './http.js';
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
  const headers: Record<string, string> = { 'user-agent': 'stopgap' };
  if (url.username || url.password) {
    headers.authorization = `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`;
    url.username = url.password = '';
  }
  return httpRequest(url, { method, headers, signal });
}

/** A server that did not start to answer in time. */
export class NoAnswer extends InputError {}

/**
 * Hands a successful response to `use`, then drops whatever is left of it. Every failure is an InputError.
 * `answerSeconds` limits the wait for the headers.
 */
export async function download<T>(
  source: string,
  method: 'GET' | 'HEAD',
  use: (response: Response) => T | Promise<T>,
  answerSeconds: number = LIMITS.downloadSeconds,
): Promise<T> {
  const label = sourceLabel(source);
  if (!URL.canParse(source)) throw new InputError(`${label} is not a valid URL.`);
  const controller = new AbortController();
  const giveUp = (seconds: number, error: InputError): NodeJS.Timeout =>
    setTimeout(() => controller.abort(error), seconds * 1000);
  const answerTimer = giveUp(answerSeconds, new NoAnswer(`${label}: the server gave no answer within ${answerSeconds} s.`));
  const timer = giveUp(LIMITS.downloadSeconds, new InputError(`${label}: the download took over ${LIMITS.downloadSeconds} s.`));
  try {
    const response = await request(source, method, controller.signal);
    clearTimeout(answerTimer);
    if (!response.ok) throw new InputError(`${label}: the server answered ${response.status} ${response.statusText}.`);
    return await use(response);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (controller.signal.aborted) throw controller.signal.reason as InputError;
    const { message } = ((error as Error).cause ?? error) as Error;
    throw new InputError(`${label}: the download failed (${message || 'no connection'}).`);
  } finally {
    clearTimeout(answerTimer);
    clearTimeout(timer);
    controller.abort();
  }
}
