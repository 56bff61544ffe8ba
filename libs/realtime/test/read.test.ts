import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import bindings from 'gtfs-realtime-bindings';
import protobuf from 'protobufjs';
import { describe, expect, it } from 'vitest';
import { decodeAlerts, EntityCache, UnreadableFeed } from '#realtime';
import { alert, asJson, asProtobuf, feedOf } from '#testing/alerts';

const { FeedEntity, FeedMessage } = bindings.transit_realtime;

const entity = alert([{ routeId: '12', stopId: '7', directionId: 0 }, '12'], {
  id: '42',
  periods: [[1_800_000_000, undefined]],
  headline: 'Fermé',
});
const feed = feedOf([entity], { timestamp: 1_799_999_000 });
const expected = {
  complete: true,
  timestamp: 1_799_999_000,
  alerts: [
    {
      id: '42',
      effect: 'NO_SERVICE',
      periods: [{ start: 1_800_000_000 }],
      selectors: [{ routeId: '12', stopId: '7', directionId: 0 }, { routeId: '12' }],
      headline: 'Fermé',
      texts: [{ language: 'en', headline: 'Fermé' }],
      closed: false,
    },
  ],
  deletedIds: [],
  unreadable: [],
  otherEntities: 0,
};

const json = JSON.stringify(feed);
const withKeys = (rename: (key: string) => string) => Buffer.from(json.replace(/"(\w+)":/g, (_, key) => `"${rename(key)}":`));
const withTimes = (write: (time: string) => string) => Buffer.from(json.replace(/1[78]\d{8}/g, write));
const alertOf = (fields: object) => decodeAlerts(asJson(feedOf([{ id: 'a', alert: fields }])));

function reasonOf(bytes: Uint8Array, maxBytes?: number) {
  try {
    decodeAlerts(bytes, { maxBytes });
    return 'read';
  } catch (error) {
    if (error instanceof UnreadableFeed) return error.reason;
    throw error;
  }
}

describe('decodeAlerts', () => {
  it.each<[string, Uint8Array]>([
    ['protobuf', asProtobuf(feed)],
    ['gzipped protobuf', gzipSync(asProtobuf(feed))],
    ['gzipped JSON', gzipSync(json)],
    ['JSON after a line feed', Buffer.from(`\n${json}`)],
    ['JSON with a byte-order mark', Buffer.from(`\ufeff${json}`)],
    ['JSON in UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le')],
    ['snake_case keys', withKeys((key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`))],
    ['PascalCase keys', withKeys((key) => key[0].toUpperCase() + key.slice(1))],
    [
      'plural keys',
      withKeys((key) => ({ entity: 'Entities', informedEntity: 'InformedEntities', activePeriod: 'ActivePeriods' })[key] ?? key),
    ],
    ['enums and ids as numbers', Buffer.from(json.replace('"NO_SERVICE"', '1').replace(/"(\d+)"/g, '$1'))],
    ['an enum in PascalCase', Buffer.from(json.replace('NO_SERVICE', 'NoService'))],
    ['times as strings', withTimes((time) => `"${time}"`)],
    ['times as low and high', withTimes((time) => `{"low":${time},"high":0,"unsigned":true}`)],
    ['times in milliseconds', withTimes((time) => `${time}000`)],
    ['times in ISO 8601', withTimes((time) => `"${new Date(+time * 1000).toISOString()}"`)],
    [
      'defaults written out',
      Buffer.from(
        json.replace('"start"', '"end":0,"start"').replace('{"routeId":"12"}', '{"routeId":"12","stopId":"","trip":null}'),
      ),
    ],
  ])('reads %s', (_, bytes) => expect(decodeAlerts(bytes)).toEqual(expected));

  it.each<[string, Uint8Array]>([
    ['protobuf', FeedEntity.encode(FeedEntity.fromObject(entity)).finish()],
    ['JSON', asJson(entity)],
    ['a JSON list', asJson([entity])],
  ])('reads a single entity in %s as no whole feed', (_, bytes) => {
    expect(decodeAlerts(bytes)).toEqual({ ...expected, complete: false, timestamp: undefined });
  });

  it('reads a differential feed, its deletions, and entities of other kinds', () => {
    const entities = [
      { id: 'gone', isDeleted: true },
      { id: 'trip', tripUpdate: { trip: { tripId: 't' } } },
    ];
    expect(decodeAlerts(asProtobuf(feedOf(entities, { incrementality: 'DIFFERENTIAL' })))).toMatchObject({
      complete: false,
      deletedIds: ['gone'],
      otherEntities: 1,
    });
  });

  it("finds New York's alert type in its protobuf extension", () => {
    const mercury = protobuf.Writer.create().uint32(8).uint64(1).uint32(26).string('Suspended').finish();
    const message = FeedMessage.fromObject(feed);
    message.entity[0].alert!.$unknowns = [
      protobuf.Writer.create()
        .uint32(1001 * 8 + 2)
        .bytes(mercury)
        .finish(),
    ];
    expect(decodeAlerts(FeedMessage.encode(message).finish()).alerts[0].alertType).toBe('Suspended');
  });

  it('gives the same object for an entity that it has lately read, and forgets old ones', () => {
    const cache = new EntityCache();
    const read = (entities: object[]) => decodeAlerts(asProtobuf(feedOf(entities)), { cache }).alerts;
    const [first] = read([entity]);
    expect(read([{ ...entity, id: '43' }, entity]).map((each) => each === first)).toEqual([false, true]);
    for (let i = 0; i < 10; i++) read([alert([], { id: `${i}`, description: 'x'.repeat(1_000_000) })]);
    expect(read([entity])[0]).not.toBe(first);
  });

  it.each([
    [{ start: 'tomorrow', end: 9 }, { end: 9 }, 'start is not a number'],
    [{ from: 1, to: 2 }, {}, 'a period has "from" in place of start and end'],
    [
      { start: { low: '2026-12-15T08:00:00', high: 0 } },
      { localStart: '2026-12-15T08:00:00' },
      expect.stringContaining('no time zone'),
    ],
  ])('keeps an alert with the period %j, and says what is wrong', (period, read, timeFault) =>
    expect(alertOf({ active_period: [period] }).alerts[0]).toMatchObject({ periods: [read], timeFault }),
  );

  it('pairs the translations, without their markup', () => {
    const translated = (texts: Record<string, string>) => ({
      translation: Object.entries(texts).map(([language, text]) => ({ language, text })),
    });
    const header_text = translated({ fr: 'Ferm&eacute;', en: '**Closed** A <> B', 'en-html': '<b>Closed</b>' });
    const description_text = translated({
      en: '<style>p{}</style><p>4<sup>th</sup>&nbsp;St</p>&lt;p&gt;[Map](https://example.org)',
    });
    expect(alertOf({ header_text, description_text }).alerts[0].texts).toEqual([
      { language: 'en', headline: 'Closed A <> B', description: '4th St\nMap' },
      { language: 'fr', headline: 'Fermé' },
    ]);
  });

  it('prefers the impact period, and never takes the communication period', () => {
    const [active, impact, shown] = [1, 2, 3].map((start) => [{ start }]);
    expect(alertOf({ active_period: active, impact_period: impact, communication_period: shown }).alerts[0].periods).toEqual(
      impact,
    );
    expect(alertOf({ active_period: active, communication_period: shown }).alerts[0].periods).toEqual(active);
  });

  it('takes the largest number for no end', () => {
    expect(alertOf({ active_period: [{ start: 5, end: '18446744073709551615' }] }).alerts[0].periods).toEqual([{ start: 5 }]);
  });

  it.each([[{ informed_entity: [{ route_id: 'R', stop_id: ['A', 'B'] }] }, 'stop_id is not text']])(
    'sets aside the alert %j rather than widen it',
    (fields, problem) => {
      expect(alertOf(fields)).toMatchObject({ alerts: [], unreadable: [{ id: 'a', problem }] });
    },
  );

  it.each<[string, Uint8Array, string]>([
    ['no bytes', Buffer.alloc(0), 'empty'],
    ['an error page', Buffer.from('\n<html><body>Not found</body></html>'), 'html'],
    ['an error in text', Buffer.from('Forbidden'), 'not-a-feed'],
    ['an error in JSON', asJson({ header: { status: 403 }, message: 'Forbidden' }), 'not-a-feed'],
    ['a list under another name', asJson({ header: feed.header, alerts: [entity] }), 'not-a-feed'],
    ['entities with nothing known in them', asJson(feedOf([{ id: 'a', notice: {} }])), 'not-a-feed'],
    ['half of a JSON feed', Buffer.from(json.slice(0, 100)), 'bad-json'],
    ['half of a gzip file', gzipSync(json).subarray(0, 40), 'bad-gzip'],
    ['too many bytes', Buffer.alloc(2000, ' '), 'too-large'],
    ['too many bytes once unzipped', gzipSync(Buffer.alloc(2000, ' ')), 'too-large'],
  ])('refuses %s', (_, bytes, reason) => expect(reasonOf(bytes, 1000)).toBe(reason));

  it('refuses protobuf that is cut anywhere inside an entity', () => {
    const whole = asProtobuf(feed);
    const headerBytes = asProtobuf({ header: feed.header }).length;
    for (let length = headerBytes + 1; length < whole.length; length++)
      expect(reasonOf(whole.subarray(0, length))).toBe('bad-protobuf');
  });

  it('throws nothing but UnreadableFeed, whatever it is given', () => {
    const damaged = fc.tuple(fc.nat(), fc.nat(255)).map(([place, byte]) => {
      const bytes = asProtobuf(feed);
      bytes[place % bytes.length] = byte;
      return bytes;
    });
    const oddFields = fc
      .tuple(fc.constantFrom(...Object.keys(entity.alert)), fc.jsonValue())
      .map(([key, value]) => asJson({ id: 'a', alert: { [key]: value } }));
    const inputs = fc.oneof(fc.uint8Array(), fc.jsonValue().map(asJson), damaged, oddFields);
    fc.assert(
      fc.property(inputs, (bytes) => void expect(() => reasonOf(bytes)).not.toThrow()),
      { numRuns: 1000 },
    );
  });
});
