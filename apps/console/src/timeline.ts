import { serviceNameSchema, type Command, type Notification } from '#events';
import type { Timetable } from '#schedule';
import { describeAnswers, describeCommand, isAnswer, type Answer } from './command-words.js';
import type { TimelineEntry } from './views.js';

/** Of each sort: neither a source that sends rubbish all night nor a day's radio calls must push out who decided what. */
export const ENTRIES_KEPT = 300;
const ROUTINE_KINDS: readonly TimelineEntry['kind'][] = ['alert-received', 'message-rejected', 'feed-warning', 'order-overdue'];

type Event = Command | Notification;

function isAcceptance(event: Event): event is Answer {
  return 'action' in event && isAnswer(event) && event.action.answer === 'accepted';
}

function sortOf(event: Event): 'routine' | 'acceptance' | 'notable' {
  if (isAcceptance(event)) return 'acceptance';
  return 'kind' in event && ROUTINE_KINDS.includes(event.kind) ? 'routine' : 'notable';
}

function commandEntry({ id, at, by }: Command, message: string): TimelineEntry {
  return { id, at, by, kind: 'command', severity: 'info', message, commandId: id };
}

function entryOf(event: Event, timetable: Timetable): TimelineEntry {
  if ('action' in event) return commandEntry(event, describeCommand(event, timetable));
  const { id, at, service, kind, severity, message, commandId } = event;
  return { id, at, by: service, kind, severity, message, commandId };
}

/** Within one second, causes come before their effects, whichever topic was read first. */
function stageOf(event: Event): number {
  return 'action' in event ? 0 : serviceNameSchema.options.indexOf(event.service) + 1;
}

function inOrder(a: Event, b: Event): number {
  return a.at - b.at || stageOf(a) - stageOf(b);
}

/** The latest notifications and commands of one network, each once. */
export class Timeline {
  private readonly events: Record<ReturnType<typeof sortOf>, Event[]> = { routine: [], acceptance: [], notable: [] };

  add(event: Event): void {
    const events = this.events[sortOf(event)];
    if (events.some(({ id }) => id === event.id)) return;
    events.splice(events.findLastIndex((earlier) => inOrder(earlier, event) <= 0) + 1, 0, event);
    if (events.length > ENTRIES_KEPT) events.shift();
  }

  /** What a measure or a bus was called when a command last named it. */
  findName(id: string): string | undefined {
    const commands = this.events.notable.filter((event) => 'action' in event);
    return commands.findLast(({ names = {} }) => Object.hasOwn(names, id))?.names?.[id];
  }

  /** Newest first. The acceptances that an operator takes between two notable events make one entry, at the time of the last. */
  entries(timetable: Timetable): TimelineEntry[] {
    const entries: TimelineEntry[] = [];
    const rounds = new Map<string, { entry: TimelineEntry; answers: Answer[] }>();
    const closeRounds = (): void => {
      for (const { entry, answers } of rounds.values()) entry.message = describeAnswers(answers);
      rounds.clear();
    };
    for (const event of Object.values(this.events).flat().sort(inOrder).reverse()) {
      if (!isAcceptance(event)) {
        if (sortOf(event) === 'notable') closeRounds();
        entries.push(entryOf(event, timetable));
      } else if (rounds.has(event.by)) rounds.get(event.by)!.answers.unshift(event);
      else {
        const entry = commandEntry(event, '');
        rounds.set(event.by, { entry, answers: [event] });
        entries.push(entry);
      }
    }
    closeRounds();
    return entries;
  }
}
