import { unescape } from 'node:querystring';
import { httpFailure, httpRequest, InputError, sourceLabel } from '#files';
import { PollFailure, readAtMost, tooLarge, type Fetcher } from './fetcher.js';

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface Endpoint {
  readonly url: string;
  readonly headersFromEnv: Readonly<Record<string, string>>;
  readonly queryFromEnv: Readonly<Record<string, string>>;
  readonly timeoutSeconds: number;
}

/** Polls a URL with conditional requests. */
export class HttpFetcher implements Fetcher {
  private readonly url: URL;
  private readonly credentials = new Headers();
  private validators: Record<string, string> = {};

  /** Throws an InputError for a variable that is missing, so that the service does not start without its key. */
  constructor(
    private readonly endpoint: Endpoint,
    private readonly maxBytes: number,
  ) {
    const url = (this.url = new URL(endpoint.url));
    if (url.username || url.password) {
      this.credentials.set(
        'authorization',
        `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`,
      );
      url.username = url.password = '';
    }
    for (const [name, variable] of Object.entries(endpoint.headersFromEnv)) this.credentials.set(name, this.secret(variable));
    for (const [name, variable] of Object.entries(endpoint.queryFromEnv)) url.searchParams.set(name, this.secret(variable));
  }

  async fetch(isForced: boolean, signal: AbortSignal): Promise<Uint8Array | undefined> {
    // One limit covers the whole exchange, so that a body which trickles in cannot hold up the source.
    const exchange = new AbortController();
    const abort = (): void => exchange.abort();
    const timer = setTimeout(abort, this.endpoint.timeoutSeconds * 1000);
    signal.addEventListener('abort', abort);
    try {
      const validators = isForced ? {} : this.validators;
      const response = await this.request(validators, exchange.signal);
      return response.status === 304 && Object.keys(validators).length > 0 ? undefined : await this.read(response);
    } catch (error) {
      if (error instanceof PollFailure) throw error;
      if (exchange.signal.aborted) throw new PollFailure(`there was no whole answer within ${this.endpoint.timeoutSeconds} s`);
      throw new PollFailure(`the request failed (${httpFailure(error)})`);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
      abort();
    }
  }

  /** Redirects are followed here, because `fetch` would hand an API key in a header to any other host. */
  private async request(validators: Record<string, string>, signal: AbortSignal): Promise<Response> {
    let { url } = this;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const isUpgrade = url.hostname === this.url.hostname && url.protocol === 'https:' && url.port === '';
      const credentials = url.origin === this.url.origin || isUpgrade ? Object.fromEntries(this.credentials) : {};
      const response = await httpRequest(url, {
        headers: { 'user-agent': 'stopgap', ...validators, ...credentials },
        redirect: 'manual',
        signal,
      });
      const location = response.headers.get('location');
      if (!REDIRECTS.includes(response.status) || location === null) return response;
      await response.body?.cancel();
      url = new URL(location, url);
      if (!/^https?:$/.test(url.protocol)) throw new PollFailure('the server redirects to something other than HTTP');
    }
    throw new PollFailure(`the server redirects more than ${MOST_REDIRECTS} times`);
  }

  private async read({ status, headers, body }: Response): Promise<Uint8Array> {
    if (status !== 200 || !body) {
      const hint = status === 401 || status === 403 ? '; check the API key' : '';
      throw new PollFailure(`the server answered ${status}${hint}`, retryAfterSeconds(headers));
    }
    if (Number(headers.get('content-length')) > this.maxBytes) throw tooLarge(this.maxBytes);
    const bytes = await readAtMost(body, this.maxBytes);
    const [etag, modified] = [headers.get('etag'), headers.get('last-modified')];
    this.validators = { ...(etag && { 'if-none-match': etag }), ...(modified && { 'if-modified-since': modified }) };
    return bytes;
  }

  private secret(variable: string): string {
    const value = process.env[variable]?.trim();
    const place = `Polling ${sourceLabel(this.endpoint.url)} needs the environment variable ${variable}`;
    if (!value) throw new InputError(`${place}, which is not set.`);
    if (/[^\x20-\x7e]/.test(value)) throw new InputError(`${place} to hold one line of plain ASCII.`);
    return value;
  }
}

/** Seconds or a date. A date is measured against the server's own clock, which may not be ours. */
function retryAfterSeconds(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  if (/^\d+$/.test(value)) return Number(value);
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  return Math.max(0, (Date.parse(value) - now) / 1000) || 0;
}
