import { isSpare, languageFor, operatorName, Steps, WORDINGS, type Language, type Names, type PageWording } from '#dispatch';
import type { Block, Plan } from '#events';
import { markup, type Markup } from '#files';
import { MINUTE, type EpochSeconds } from '#time';
import type { PrintedTrip, Sheet, timeFormats } from './printed-trips.js';

/** About the lines of a page in the usual type. A longer sheet is set smaller. */
const LINES_A_PAGE = 36;
const LETTERS_A_LINE = 110;
/** A stop with a longer name makes the table's rows take two lines. */
const LETTERS_A_CELL = 26;

/** What the sheets of one plan share. */
export interface Print extends ReturnType<typeof timeFormats> {
  readonly plan: Plan;
  readonly names: Names;
  readonly isHeld: boolean;
  readonly isOneDay: boolean;
  readonly vehicleOf: (block: Block) => string | undefined;
}

export function dayFormat(language: Language, timeZone: string): (time: EpochSeconds) => string {
  const format = new Intl.DateTimeFormat(language, { dateStyle: 'full', timeZone });
  return (time) => format.format(time * 1000);
}

export function titleOf(block: Block, words: PageWording, { vehicleOf }: Print): string {
  const name = isSpare(block)
    ? `${words.spare} ${block.id.replace('spare-', '')}`
    : `${words.block} ${block.id.replace(/^inferred-(.+)-(\d+)$/, '$1/$2')}`;
  const vehicle = vehicleOf(block);
  return vehicle === undefined ? name : `${words.vehicle} ${vehicle} · ${name}`;
}

/** One bus's order: what to do in sentences, every trip with its times, and the way of each trip that the driver does not know. */
export function sheetMarkup({ assignment, trips, missed }: Sheet, position: number, print: Print): Markup {
  const { plan, names, clock } = print;
  const { block } = assignment;
  const language = languageFor(names, assignment);
  const words = WORDINGS[language].page;
  const steps = new Steps(names, assignment).written();
  const ways = waysOf(trips);
  const lines = 2 * steps.length + linesFor(trips, ways);
  const day = dayFormat(language, plan.timeZone)(trips.at(0)?.start ?? plan.window.from);
  return markup`<section id="bus-${position}" lang="${language}" class="${lines > LINES_A_PAGE && 'long'}">
<h2>${titleOf(block, words, print)}</h2>
<p>${operatorName(names, block.operator)} · ${day}</p>
<p class="quiet">${words.issued} ${print.date(plan.madeAt)} ${clock(plan.madeAt)} · ${plan.id}</p>
${print.isHeld && markup`<p class="notice">${words.notApproved}</p>`}
${plan.stage === 'withdrawn' && markup`<p class="notice">${words.withdrawn}</p>`}
<ol class="steps">${steps.map((step) => markup`<li>${step}</li>`)}</ol>
${tripTable(trips, language, print)}
${missed.length > 0 && markup`<h3>${words.missed}</h3><p>${missed.map(({ start }) => clock(start)).join(', ')}</p>`}
${ways.map((trip) => wayMarkup(trip, words))}</section>\n`;
}

const hasDeadhead = ({ deadhead }: PrintedTrip): boolean => deadhead >= MINUTE;

function linesFor(trips: readonly PrintedTrip[], ways: readonly PrintedTrip[]): number {
  const longest = Math.max(0, ...trips.flatMap(({ from, to }) => [from.length, to.length]));
  const rows = longest > LETTERS_A_CELL ? 2 : 1;
  const listed = ways.map((way) => 2 + shownStops(way).length / 2 + way.streets.join(' → ').length / LETTERS_A_LINE);
  return listed.reduce((sum, lines) => sum + lines, rows * (trips.length + trips.filter(hasDeadhead).length));
}

function labelOf({ kind, replaces, delay }: PrintedTrip, words: PageWording): string {
  if (kind === 'retimed') return `${words.retimed} (${delay < 0 ? '−' : '+'}${Math.round(Math.abs(delay) / MINUTE)} min)`;
  return kind !== 'new' ? '' : replaces.length === 0 ? words.newTrip : words.extended;
}

export function tripTable(trips: readonly PrintedTrip[], language: Language, { plan, date, clock, isOneDay }: Print): Markup {
  const words = WORDINGS[language].page;
  const day = dayFormat(language, plan.timeZone);
  const rows = trips.map((trip, i) => {
    const { kind, line, start, from, end, to, deadhead } = trip;
    const startsDay = !isOneDay && (i === 0 || date(start) !== date(trips[i - 1].start));
    return markup`${startsDay && markup`<tr class="day"><th colspan="6">${day(start)}</th></tr>`}
${hasDeadhead(trip) && markup`<tr class="deadhead"><td></td><td class="time">${clock(start - deadhead)}</td><td>${trips[i - 1]?.to}</td><td class="time">${clock(start)}</td><td>${from}</td><td>${words.deadhead}</td></tr>`}
<tr class="${(kind === 'new' || kind === 'retimed') && 'changed'}"><td>${line}</td><td class="time">${clock(start)}</td><td>${from}</td>
<td class="time">${clock(end)}</td><td>${to}</td><td>${labelOf(trip, words)}</td></tr>`;
  });
  const head = [words.line, words.departs, words.from, words.arrives, words.to].map((label) => markup`<th>${label}</th>`);
  return markup`<table><thead><tr>${head}<td></td></tr></thead><tbody>${rows}</tbody></table>`;
}

/** One new trip for each way. A trip that joins another's way part of the way along needs none of its own. */
function waysOf(trips: readonly PrintedTrip[]): PrintedTrip[] {
  const added = trips.filter(({ kind, stops }) => kind === 'new' && stops.length > 0);
  const ways = added.map(({ stops, line }) => `\n${stops.map(({ name }) => name).join('\n')}\n${line}`);
  return added.filter((_, i) => ways.indexOf(ways[i]) === i && !ways.some((way) => way !== ways[i] && way.endsWith(ways[i])));
}

/** A driver knows the line's own stops, so an extended trip shows only those that are added and the one where they join. */
function shownStops({ stops, replaces }: PrintedTrip): PrintedTrip['stops'] {
  return stops.filter((_, i) => replaces.length === 0 || stops.slice(Math.max(0, i - 1), i + 2).some(({ isAdded }) => isAdded));
}

function wayMarkup(trip: PrintedTrip, words: PageWording): Markup {
  const { line, headsign, streets, start } = trip;
  const calls = shownStops(trip).map(
    ({ name, time }) => markup`<li><span>+${Math.round((time - start) / MINUTE)} min</span> ${name}</li>`,
  );
  return markup`<div class="way"><h3>${words.sign} · ${line} ${headsign}</h3><ol>${calls}</ol>
${streets.length > 0 && markup`<p class="quiet">${words.streets} · ${streets.join(' → ')}</p>`}</div>`;
}
