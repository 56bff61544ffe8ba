import bindings from 'gtfs-realtime-bindings';
import { describe, expect, it } from 'vitest';
import { decodeAlerts } from '#realtime';

const { FeedEntity, FeedMessage } = bindings.transit_realtime;

const vehicle = {
  trip: { tripId: 'T', startDate: '20260915' },
  vehicle: { id: 'v-9', label: '412' },
  position: { latitude: 48.5, longitude: 7.75 },
  currentStopSequence: 3,
  timestamp: 1_789_452_000,
  occupancyStatus: 'FULL',
};
const feed = { header: { gtfsRealtimeVersion: '2.0' }, entity: [{ id: 'e', vehicle }] };
const json = (value: unknown) => Buffer.from(JSON.stringify(value));
const read = (bytes: Uint8Array) => decodeAlerts(bytes).readVehicles?.();
const withFields = (fields: object) => read(json({ id: 'e', vehicle: { ...vehicle, ...fields } }))![0];

describe('a vehicle position', () => {
  const otherSpellings = {
    Trip: { trip_id: 'T', start_date: 20260915 },
    Vehicle: { Id: 'v-9', Label: 412 },
    Position: { Latitude: '48.5', Longitude: '7.75' },
    current_stop_sequence: '3',
    Timestamp: 1_789_452_000_000,
    occupancy_status: 5,
  };

  it.each([
    ['a protobuf feed', FeedMessage.encode(FeedMessage.fromObject(feed)).finish()],
    ['a protobuf entity', FeedEntity.encode(FeedEntity.fromObject(feed.entity[0])).finish()],
    ['JSON', json(feed)],
    ['JSON in other spellings', json([{ Id: 'e', Vehicle: otherSpellings }])],
  ])('is read from %s', (_, bytes) => {
    const trip = { tripId: 'T', startDate: '20260915', relationship: 'SCHEDULED' };
    const where = { point: { lat: 48.5, lon: 7.75 }, stop: { sequence: 3 }, timestamp: 1_789_452_000 };
    expect(read(bytes)).toEqual([{ id: 'e', vehicleId: 'v-9', vehicleLabel: '412', isFull: true, ...trip, ...where }]);
  });

  it.each([{ latitude: 0, longitude: 0 }, { latitude: 91, longitude: 0 }, { latitude: 'north' }, 'here'])(
    'keeps its trip when its position is %j',
    (position) => expect(withFields({ position })).toMatchObject({ tripId: 'T', point: undefined }),
  );

  it('is full by its percentage where it has no status, and not for being out of service', () => {
    const loads = [100, 60, 2 ** 32 - 1].map((occupancyPercentage) => ({ occupancyStatus: null, occupancyPercentage }));
    const read = [...loads, { occupancyStatus: 'NOT_ACCEPTING_PASSENGERS' }].map((load) => withFields(load).isFull);
    expect(read).toEqual([true, false, false, false]);
  });
});
