import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { InputError } from '#files';
import type { Session } from './views.js';

export type Caller = Pick<Session, 'name' | 'role'>;

const TOKEN_VARIABLES = { operator: 'STOPGAP_OPERATOR_TOKENS', viewer: 'STOPGAP_VIEWER_TOKENS' } as const;
const SHORTEST_TOKEN = 16;
const PROXY_HEADER = /^(forwarded|x-forwarded-.*|x-real-ip|via)$/;

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

function isLoopback(host: string): boolean {
  return host === 'localhost' || (isIP(host) !== 0 && loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4'));
}

/** Digests are all one length, so comparing them tells nothing of a token's. */
function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

function hostNameOf(headers: IncomingHttpHeaders): string {
  return URL.parse(`http://${headers.host ?? ''}`)?.hostname.replace(/^\[|\]$/g, '') ?? '';
}

interface TokenHolder extends Caller {
  readonly digest: Buffer;
}

/** Errors give an entry's position and never its text, which may be a token. */
function readHolders(role: Caller['role'], environment: NodeJS.ProcessEnv): TokenHolder[] {
  const variable = TOKEN_VARIABLES[role];
  const entries = (environment[variable] ?? '').split(/[,\n]/).filter((entry) => entry.trim() !== '');
  return entries.map((entry, index) => {
    const [, name, token] = /^\s*([^:]*[^:\s])\s*:\s*([!-~]+)\s*$/.exec(entry) ?? [];
    if (token === undefined || token.length < SHORTEST_TOKEN) {
      throw new InputError(
        `${variable}, entry ${index + 1}: write NAME:TOKEN, with a token of at least ${SHORTEST_TOKEN} ASCII characters ` +
          'and no space. `openssl rand -hex 24` makes one.',
      );
    }
    return { name, role, digest: digestOf(token) };
  });
}

/** Decides who a request comes from, and whether to hear it at all. */
export class Access {
  private readonly holders: readonly TokenHolder[];

  constructor(
    private readonly listeningOn: string,
    private readonly allowedHosts: readonly string[],
    environment: NodeJS.ProcessEnv,
  ) {
    this.holders = [...readHolders('operator', environment), ...readHolders('viewer', environment)];
    if (new Set(this.holders.map(({ digest }) => digest.toString('hex'))).size < this.holders.length) {
      throw new InputError(`Two entries of ${Object.values(TOKEN_VARIABLES).join(' and ')} share a token. Give each its own.`);
    }
  }

  get usesTokens(): boolean {
    return this.holders.length > 0;
  }

  /** True where nobody at all can give a command. */
  get isReadOnly(): boolean {
    return this.usesTokens ? !this.holders.some(({ role }) => role === 'operator') : !isLoopback(this.listeningOn);
  }

  /**
   * Stops DNS rebinding, in which a stranger's name is pointed at this address so that their page counts as ours.
   * Such a page holds no token, so with tokens any name will do unless some are listed.
   */
  acceptsHost(headers: IncomingHttpHeaders): boolean {
    if (this.usesTokens && this.allowedHosts.length === 0) return true;
    const name = hostNameOf(headers);
    return name === 'localhost' || isIP(name) !== 0 || this.allowedHosts.includes(name);
  }

  /** Undefined for a stranger. */
  findCaller(headers: IncomingHttpHeaders): Caller | undefined {
    if (!this.usesTokens) {
      return this.isLocal(headers) ? { name: 'Local operator', role: 'operator' } : { name: 'Guest', role: 'viewer' };
    }
    const digest = digestOf(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    // `filter` compares with every token, so the time taken does not tell which one matched.
    const holder = this.holders.filter((candidate) => timingSafeEqual(candidate.digest, digest)).at(0);
    return holder && { name: holder.name, role: holder.role };
  }

  /** A proxy on this machine connects over loopback on behalf of anyone. */
  private isLocal(headers: IncomingHttpHeaders): boolean {
    return (
      isLoopback(this.listeningOn) &&
      isLoopback(hostNameOf(headers)) &&
      !Object.keys(headers).some((name) => PROXY_HEADER.test(name))
    );
  }
}

/** Whether a browser sent this for another site's page. Other clients send neither header. */
export function isCrossSite(headers: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return headers.origin !== undefined && URL.parse(headers.origin)?.host !== headers.host;
}
