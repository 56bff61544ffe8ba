import bindings from 'gtfs-realtime-bindings';
import { isOwnEntity, OWN_PREFIX } from '../write/own.js';
import { readAlert } from './alert.js';
import { FieldError, Fields, isRecord, listOf, unlessFaulty } from './fields.js';
import {
  UnreadableFeed,
  type Alert,
  type AlertFeed,
  type AgencyUpdate,
  type UnreadableAlert,
  type VehicleReport,
} from './model.js';
import { readText } from './translations.js';
import { readTripUpdate } from './trip-update.js';
import { readVehicle } from './vehicle.js';

const INCREMENTALITIES = { ...bindings.transit_realtime.FeedHeader.Incrementality };
const OTHER_CONTENT = ['trip_update', 'vehicle', 'shape', 'stop', 'trip_modifications'];

/** Reads a FeedMessage, a FeedEntity or a list of entities from parsed JSON. */
export function readJsonFeed(value: unknown): AlertFeed {
  try {
    if (Array.isArray(value) && value.length > 0 && value.every(isEntity)) return feedOf(value.map(readEntity));
    if (isEntity(value)) return feedOf([readEntity(value)]);
    return readMessage(new Fields(value, 'the message'));
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    throw new UnreadableFeed('not-a-feed', `it is not a GTFS-Realtime feed: ${error.message}`);
  }
}

export function isEntity(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const entity = new Fields(value, 'an entity');
  return entity.has('id') && (entity.has('alert') || entity.flag('is_deleted') || OTHER_CONTENT.some((name) => entity.has(name)));
}

function readMessage(message: Fields): AlertFeed {
  const header = message.object('header');
  const entities = listOf(message, 'entity', 'entities');
  // An error in JSON must not pass for an empty feed, which would end every outage.
  if (!entities.some(isEntity)) {
    if (!header?.has('gtfs_realtime_version') && !header?.has('timestamp'))
      throw new FieldError('it has no header and no entity');
    if (entities.some((entity) => !isRecord(entity) || !new Fields(entity, 'an entity').has('alert'))) {
      throw new FieldError('its entities hold no alert, trip update or vehicle position');
    }
    const other = message.others(['header', 'entity', 'entities']).find((name) => message.list(name).some(isRecord));
    if (other && Array.isArray(message.get(other))) throw new FieldError(`it has "${other}" in place of entity`);
  }
  return feedOf(entities.map(readEntity), header ?? new Fields({}, 'header'));
}

/** What one entity turned out to be. */
export type Entity =
  | { alert: Alert }
  | { deletedId: string }
  | { unreadable: UnreadableAlert }
  | { update?: () => AgencyUpdate; vehicle?: () => VehicleReport };

export function readEntity(value: unknown, position = 0): Entity {
  let id = `entity ${position + 1}`;
  try {
    const entity = new Fields(value, 'the entity');
    id = entity.text('id') ?? id;
    if (entity.flag('is_deleted')) return { deletedId: id };
    if (!entity.has('alert')) {
      const update = (): AgencyUpdate => ({
        ...readTripUpdate(id, entity.object('trip_update')!),
        own: isOwnEntity(value) || id.includes(OWN_PREFIX) || undefined,
      });
      const vehicle = (): VehicleReport => readVehicle(id, entity.object('vehicle')!);
      return { update: entity.has('trip_update') ? update : undefined, vehicle: entity.has('vehicle') ? vehicle : undefined };
    }
    const alert = readAlert(id, entity.object('alert')!);
    return { alert: isOwnEntity(value) || id.includes(OWN_PREFIX) ? { ...alert, own: true } : alert };
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    return { unreadable: { id, problem: error.message, headline: findHeadline(value) } };
  }
}

function findHeadline(entity: unknown): string | undefined {
  return unlessFaulty(() =>
    readText(new Fields(entity, 'the entity').object('alert') ?? new Fields({}, 'alert'), 'header_text'),
  )?.slice(0, 200);
}

/** Reads at the first call, and leaves out each entity that has a field of the wrong kind. */
function lazily<Item>(readers: readonly (() => Item)[]): () => readonly Item[] {
  let items: Item[] | undefined;
  return () => (items ??= readers.flatMap((read) => unlessFaulty(read) ?? []));
}

/** Without a header, the entities are single ones. */
export function feedOf(entities: readonly Entity[], header?: Fields): AlertFeed {
  const alerts: Alert[] = [];
  const deletedIds: string[] = [];
  const unreadable: UnreadableAlert[] = [];
  const updates: (() => AgencyUpdate)[] = [];
  const vehicles: (() => VehicleReport)[] = [];
  let otherEntities = 0;
  for (const entity of entities) {
    if ('alert' in entity) alerts.push(entity.alert);
    else if ('deletedId' in entity) deletedIds.push(entity.deletedId);
    else if ('unreadable' in entity) unreadable.push(entity.unreadable);
    else {
      otherEntities++;
      if (entity.update) updates.push(entity.update);
      if (entity.vehicle) vehicles.push(entity.vehicle);
    }
  }
  const complete = header !== undefined && header.choice('incrementality', INCREMENTALITIES) !== 'DIFFERENTIAL';
  const timestamp = header?.time('timestamp');
  return {
    complete,
    timestamp: timestamp === Infinity ? undefined : timestamp,
    alerts,
    deletedIds,
    unreadable,
    otherEntities,
    ...(updates.length > 0 && { readTripUpdates: lazily(updates) }),
    ...(vehicles.length > 0 && { readVehicles: lazily(vehicles) }),
  };
}
