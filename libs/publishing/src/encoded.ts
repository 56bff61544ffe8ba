import { encodeEntity, type FeedEntity } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import { mapInSlices } from '#time';
import type { TripChange } from './trip-change.js';
import { entitiesOf, PROFILES, type Profile } from './trip-updates.js';
import { Validator } from './validation.js';

export interface EncodedEntity {
  readonly id: string;
  /** Ready to follow a header. */
  readonly bytes: Uint8Array;
  /** The scheduled run that it updates. */
  readonly run?: ScheduledRun;
}

export interface EncodedChange {
  readonly change: TripChange;
  readonly entities: Readonly<Record<Profile, readonly EncodedEntity[]>>;
}

export interface EncodedChanges {
  /** Those that passed validation in every profile. */
  readonly valid: readonly EncodedChange[];
  readonly problems: readonly string[];
}

export function encoded(entity: FeedEntity, run?: ScheduledRun): EncodedEntity {
  return { id: entity.id, bytes: encodeEntity(entity), run };
}

/** Validates and encodes each change once, so that a feed for any window is a matter of joining bytes. */
export async function encodeChanges(timetable: Timetable, changes: readonly TripChange[]): Promise<EncodedChanges> {
  const validators = PROFILES.map(() => new Validator(timetable));
  const outcomes = await mapInSlices(changes, (change): EncodedChange | string => {
    const byProfile = entitiesOf(timetable, change);
    const run = change.kind === 'added' ? undefined : change.run;
    const done = new Map<readonly FeedEntity[], readonly EncodedEntity[]>();
    for (const [position, profile] of PROFILES.entries()) {
      const entities = byProfile[profile];
      if (done.has(entities)) continue;
      const [problem] = validators[position].problemsIn(change.feed, entities);
      if (problem !== undefined) return problem;
      done.set(
        entities,
        entities.map((entity) => encoded(entity, run)),
      );
    }
    const [standard, legacy, conservative] = PROFILES.map((profile) => done.get(byProfile[profile])!);
    return { change, entities: { standard, legacy, conservative } };
  });
  return {
    valid: outcomes.filter((outcome) => typeof outcome !== 'string'),
    problems: outcomes.filter((outcome) => typeof outcome === 'string'),
  };
}
