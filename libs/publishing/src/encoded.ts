import { entryOf } from '#collections';
import { encodeEntity, type FeedEntity } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import { mapInSlices } from '#time';
import type { TripChange } from './trip-change.js';
import { byProfile, entitiesOf, PROFILES, type Profile } from './trip-updates.js';
import { Validator } from './validation.js';

export interface EncodedEntity {
  readonly id: string;
  /** Ready to follow a header. */
  readonly bytes: Uint8Array;
  /** The scheduled run that it updates. */
  readonly run?: ScheduledRun;
}

export interface JudgedChanges {
  /** Those that passed validation in every profile. */
  readonly valid: readonly TripChange[];
  readonly problems: readonly string[];
}

/** Each change is encoded once, so that a feed for any window is a matter of joining bytes. */
const encodings = new WeakMap<TripChange, Partial<Record<Profile, readonly EncodedEntity[]>>>();

export function encoded(entity: FeedEntity, run?: ScheduledRun): EncodedEntity {
  return { id: entity.id, bytes: encodeEntity(entity), run };
}

function encodeAll(change: TripChange, entities: readonly FeedEntity[]): EncodedEntity[] {
  return entities.map((entity) => encoded(entity, change.kind === 'added' ? undefined : change.run));
}

/** Validates the changes together, and encodes those that pass. Profiles that agree on a change share its bytes. */
export async function encodeChanges(timetable: Timetable, changes: readonly TripChange[]): Promise<JudgedChanges> {
  const validators = byProfile(() => new Validator(timetable));
  const outcomes = await mapInSlices(changes, (change): TripChange | string => {
    const inProfile = entitiesOf(timetable, change);
    const done = new Map<readonly FeedEntity[], readonly EncodedEntity[]>();
    for (const profile of PROFILES) {
      const entities = inProfile[profile];
      if (done.has(entities)) continue;
      const [problem] = validators[profile].problemsIn(change.feed, entities);
      if (problem !== undefined) return problem;
      done.set(entities, encodeAll(change, entities));
    }
    encodings.set(
      change,
      byProfile((profile) => done.get(inProfile[profile])!),
    );
    return change;
  });
  return {
    valid: outcomes.filter((outcome) => typeof outcome !== 'string'),
    problems: outcomes.filter((outcome) => typeof outcome === 'string'),
  };
}

/** A change that `encodeChanges` has not seen is encoded now. If it adds a trip that fails validation, it has no entities. */
export function encodedIn(timetable: Timetable, change: TripChange, profile: Profile): readonly EncodedEntity[] {
  const known = entryOf(encodings, change, (): Partial<Record<Profile, readonly EncodedEntity[]>> => ({}));
  if (known[profile]) return known[profile];
  const entities = entitiesOf(timetable, change)[profile];
  const isFaulty = change.kind === 'added' && new Validator(timetable).problemsIn(change.feed, entities).length > 0;
  return (known[profile] = isFaulty ? [] : encodeAll(change, entities));
}
