import bindings from 'gtfs-realtime-bindings';
import { expect, it } from 'vitest';
import { encodeEntity, encodeHeader, isOwnEntity } from '#realtime';

const { FeedMessage } = bindings.transit_realtime;

it.each([{ alert: { effect: 'NO_SERVICE' } }, { tripUpdate: { trip: { tripId: 'a' } } }])(
  'our own %j is known by its id, and also once an aggregator has renumbered it',
  (content) => {
    const message = FeedMessage.decode(Buffer.concat([encodeHeader(1), encodeEntity({ id: 'stopgap:x', ...content } as never)]));
    message.entity[0].id = '17';
    expect(isOwnEntity(FeedMessage.decode(FeedMessage.encode(message).finish()).entity[0])).toBe(true);
    expect(isOwnEntity({ id: 'city/stopgap:x', ...content })).toBe(true);
    expect(isOwnEntity({ id: '17', ...content })).toBe(false);
  },
);
