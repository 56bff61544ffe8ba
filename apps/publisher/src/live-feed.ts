import type { EncodedEntity, FeedFormat } from '#publishing';
import { encodeHeader, entityAsJson, headerAsJson, joinJsonEntities } from '#realtime';
import { mapInSlices, type EpochSeconds, type Seconds } from '#time';
import { Body } from './body.js';
import { LONGEST_LEAD, periodOf } from './feed-time.js';
import { digest, type Resource } from './resource.js';

export interface FeedParts {
  readonly entities: readonly EncodedEntity[];
  readonly headerExtensions?: Uint8Array;
}

/** A feed but for its timestamp. */
class Content {
  readonly protobuf: Body;
  readonly hash: string;
  private json?: Promise<Body>;

  constructor(readonly parts: FeedParts) {
    this.protobuf = new Body(Buffer.concat(parts.entities.map(({ bytes }) => bytes)));
    this.hash = digest(this.protobuf.bytes, parts.headerExtensions ?? new Uint8Array());
  }

  /** Quick, and may miss that equal bytes were encoded twice. */
  holds({ entities, headerExtensions }: FeedParts): boolean {
    const own = this.parts.entities;
    const isSame = own.length === entities.length && own.every(({ bytes }, position) => bytes === entities[position].bytes);
    return isSame && headerExtensions === this.parts.headerExtensions;
  }

  /** JSON is for people, so it is made only when one asks. */
  asJson(): Promise<Body> {
    return (this.json ??= this.makeJson());
  }

  private async makeJson(): Promise<Body> {
    const texts = await mapInSlices(this.parts.entities, ({ bytes }) => entityAsJson(bytes));
    return new Body(Buffer.from(joinJsonEntities(texts)));
  }
}

/**
 * One feed as it is served. Its timestamp is the time of the request, so replicas and restarted processes agree on it with
 * nothing shared but the clock. It leads the clock only where two contents would otherwise go out under the same second.
 */
export class LiveFeed {
  private current?: { content: Content; period: EpochSeconds; modifiedAt: EpochSeconds };
  private next?: { content: Content; from: EpochSeconds };
  private wantsGzip = false;

  /** `lastTimestamp` is the latest that has gone out, from an earlier process too. */
  constructor(
    private readonly refresh: Seconds,
    private lastTimestamp: EpochSeconds,
  ) {}

  get size(): { entities: number; bytes: number } {
    const content = this.current?.content;
    return { entities: content?.parts.entities.length ?? 0, bytes: content?.protobuf.bytes.length ?? 0 };
  }

  /** Serves this from now on, and forgets what was prepared for later. */
  set(parts: FeedParts, now: EpochSeconds): void {
    this.advance(now);
    this.next = undefined;
    this.take(this.contentOf(parts), periodOf(now, this.refresh), now);
  }

  /** Serves this from a later instant, so that replicas roll their horizon together, whenever each of them prepared it. */
  setNext(parts: FeedParts, from: EpochSeconds): void {
    this.next = { content: this.contentOf(parts), from };
  }

  /** Differs whenever the feed is worth sending again; undefined until there is one. */
  version(now: EpochSeconds): string | undefined {
    this.advance(now);
    return this.current && `${this.current.content.hash}-${this.current.period}`;
  }

  read(format: FeedFormat, now: EpochSeconds): (Resource & { timestamp: EpochSeconds; head: Buffer }) | undefined {
    const version = this.version(now);
    if (!this.current || version === undefined) return undefined;
    const { content, modifiedAt } = this.current;
    const timestamp = (this.lastTimestamp = Math.max(this.lastTimestamp, modifiedAt, now));
    if (format === 'json') {
      const head = Buffer.from(headerAsJson(timestamp));
      return {
        timestamp,
        version,
        modifiedAt,
        head,
        contentType: 'application/json; charset=utf-8',
        body: () => content.asJson(),
      };
    }
    const head = encodeHeader(timestamp, content.parts.headerExtensions);
    return { timestamp, version, modifiedAt, head, contentType: 'application/x-protobuf', body: () => content.protobuf };
  }

  /** From now on each content is compressed ahead of its first request. */
  expectGzip(): void {
    this.wantsGzip = true;
  }

  /** With nothing prepared, the last good content goes on into the new period. */
  private advance(now: EpochSeconds): void {
    if (this.current && this.current.modifiedAt > now + LONGEST_LEAD) {
      this.lastTimestamp = this.current.modifiedAt = now;
      this.next = undefined;
    }
    const period = periodOf(now, this.refresh);
    const due = this.next && this.next.from <= now ? this.next.content : undefined;
    const content = due ?? this.current?.content;
    if (due) this.next = undefined;
    if (content) this.take(content, period, period);
  }

  private take(content: Content, period: EpochSeconds, at: EpochSeconds): void {
    if (content.hash === this.current?.content.hash && period === this.current.period) return;
    this.current = { content, period, modifiedAt: Math.max(at, this.lastTimestamp + 1, this.current?.modifiedAt ?? 0) };
  }

  private contentOf(parts: FeedParts): Content {
    const known = this.current?.content;
    if (known?.holds(parts)) return known;
    const content = new Content(parts);
    if (content.hash === known?.hash) return known;
    // A failure is met again by the request that needs the bytes.
    if (this.wantsGzip) content.protobuf.compress().catch(() => undefined);
    return content;
  }
}
