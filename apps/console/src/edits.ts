import type { Command, Overrides } from '#events';
import type { Timetable } from '#schedule';
import type { PlanningSettings } from '#settings';
import { counted, inSentence, listed } from '#wording';
import { METHOD_NAMES } from './names.js';
import { findRouteName } from './route-name.js';
import type { Edit } from './views.js';

/** What things are called. Lines are apart, since a route and a block may have the same id. */
export interface Names {
  readonly timetable: Timetable;
  readonly measureOrBus: (id: string) => string;
}

type Words = (names: string) => string;

/** For each list of the overrides: what an entry means while it holds, and what adding and removing one did. */
const LISTS = {
  droppedMeasures: { holds: 'Dropped', added: (names) => `Dropped ${names}.`, removed: (names) => `Allowed ${names} again.` },
  keptMeasures: {
    holds: 'Kept',
    added: (names) => `Chose to keep ${names} in every plan.`,
    removed: (names) => `Stopped keeping ${names}.`,
  },
  busesOut: {
    holds: 'Taken out',
    added: (names) => `Took ${names} out of the plan.`,
    removed: (names) => `Made ${names} available again.`,
  },
  protectedRoutes: {
    holds: 'Protected',
    added: (names) => `Protected ${names}.`,
    removed: (names) => `Stopped protecting ${names}.`,
  },
} satisfies Partial<Record<keyof Overrides, { holds: string; added: Words; removed: Words }>>;
type ListName = keyof typeof LISTS;
const LIST_NAMES = Object.keys(LISTS) as ListName[];

const spares = (count: number): string => counted(count, 'spare bus', 'spare buses');

function nameOf(id: string, list: ListName, { timetable, measureOrBus }: Names): string {
  return list === 'protectedRoutes' ? `Line ${findRouteName(timetable, id) ?? id}` : measureOrBus(id);
}

export function measuresAndBusesIn({ droppedMeasures = [], keptMeasures = [], busesOut = [] }: Overrides): string[] {
  return [...droppedMeasures, ...keptMeasures, ...busesOut];
}

/** What an edit changed, against the overrides that held before it. */
export function describeEdit(change: Overrides, previous: Command['previous'] = {}, names: Names): string {
  const sentences = LIST_NAMES.flatMap((list) => {
    const [before, after] = [previous[list] ?? [], change[list] ?? previous[list] ?? []];
    const say = (words: Words, ids: string[]): string[] => {
      const named = ids.map((id) => nameOf(id, list, names)).map(list.endsWith('Measures') ? (name) => `“${name}”` : inSentence);
      return ids.length > 0 ? [words(listed(named))] : [];
    };
    const [added, removed] = [after.filter((id) => !before.includes(id)), before.filter((id) => !after.includes(id))];
    return [...say(LISTS[list].added, added), ...say(LISTS[list].removed, removed)];
  });
  const { extraBuses, method } = change;
  if (extraBuses !== undefined && extraBuses !== previous.extraBuses) {
    sentences.push(
      `Allowed ${spares(extraBuses)}${previous.extraBuses === undefined ? '' : ` instead of ${previous.extraBuses}`}.`,
    );
  }
  if (method !== undefined && method !== previous.method) sentences.push(`Switched to “${METHOD_NAMES[method]}”.`);
  return sentences.join(' ') || 'Asked for an edit that changes nothing.';
}

/** Each way in which the overrides differ from the settings, with the edit that undoes it. */
export function editsOf(overrides: Overrides, settings: PlanningSettings, names: Names): Edit[] {
  const edits: Edit[] = LIST_NAMES.flatMap((list) =>
    (overrides[list] ?? []).map((id, _, ids) => ({
      description: `${LISTS[list].holds}: ${nameOf(id, list, names)}`,
      undo: { [list]: ids.filter((other) => other !== id) },
    })),
  );
  const usual = { extraBuses: settings.limits.extraBuses, method: settings.method };
  const { extraBuses, method } = { ...usual, ...overrides };
  if (extraBuses !== usual.extraBuses) {
    edits.push({ description: `${spares(extraBuses)} instead of ${usual.extraBuses}`, undo: { extraBuses: usual.extraBuses } });
  }
  if (method !== usual.method) edits.push({ description: `Chosen: ${METHOD_NAMES[method]}`, undo: { method: usual.method } });
  return edits;
}
