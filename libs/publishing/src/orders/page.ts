import { deviationsOf, languageFor, namesOf, Steps, vehicleFinder, WORDINGS, type Names, type PageWording } from '#dispatch';
import type { LiveBusesEvent, Plan } from '#events';
import { Markup, markup } from '#files';
import type { Timetable } from '#schedule';
import { dayFormat, sheetMarkup, titleOf, tripTable, type Print } from './sheet.js';
import { sheetsOf, timeFormats, type Sheet } from './printed-trips.js';
import { ORDERS_STYLE } from './style.js';

export interface PageOptions {
  /** The id of the one bus to print. */
  readonly bus?: string;
  /** Gives each bus's vehicle. */
  readonly live?: LiveBusesEvent;
  /** The plan is not in force, and each sheet says so. */
  readonly isHeld?: boolean;
}

/** A page with no script and no outside file. In print, each bus has a sheet of its own, to be handed to its driver. */
export function ordersPage(timetable: Timetable, plan: Plan | null, options: PageOptions = {}): string {
  const names = namesOf(timetable);
  const language = languageFor(names);
  const words = WORDINGS[language].page;
  const body = (plan && planMarkup(timetable, plan, options)) ?? markup`<h1>${words.title}</h1><p>${words.noOrders}</p>`;
  return markup`<!doctype html>
<html lang="${language}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${words.title}</title><style>${new Markup(ORDERS_STYLE)}</style></head>
<body><main>
${body}
</main></body></html>
`.text;
}

function planMarkup(timetable: Timetable, plan: Plan, { bus, live, isHeld = false }: PageOptions): Markup | undefined {
  const names = namesOf(timetable);
  const { sheets, cancelled } = sheetsOf(timetable, plan);
  const formats = timeFormats(plan.timeZone);
  const starts = [...sheets.flatMap(({ trips }) => trips), ...cancelled].map(({ start }) => start);
  const isOneDay = starts.every((start) => formats.date(start) === formats.date(plan.window.from));
  const print: Print = { ...formats, plan, names, isHeld, isOneDay, vehicleOf: vehicleFinder(live, plan.timeZone) };
  const shown = sheets.filter(({ assignment }) => bus === undefined || assignment.block.id === bus);
  const pages = shown.map((sheet, position) => sheetMarkup(sheet, position, print));
  const language = languageFor(names);
  const words = WORDINGS[language].page;
  if (bus !== undefined) return pages.length > 0 ? markup`<h1 class="quiet">${words.title}</h1>${pages}` : undefined;

  const [day, { from, until }] = [dayFormat(language, plan.timeZone), plan.window];
  const end = formats.date(until) === formats.date(from) ? '' : `${day(until)}, `;
  return markup`<section><h1>${words.title}</h1>
<p><b>${day(from)}, ${formats.clock(from)} – ${end}${formats.clock(until)}</b> <span class="quiet">${plan.network} · ${plan.id}</span></p>
${isHeld && markup`<p class="notice">${words.notApproved}</p>`}
${sheets.length > 0 ? contents(sheets, names, words, print) : markup`<p>${words.noOrders}</p>`}</section>
${pages}
${cancelled.length > 0 && markup`<section id="cancelled"><h2>${words.cancelled}</h2>${tripTable(cancelled, language, print)}</section>`}`;
}

/** Every bus with the first thing that it must do, the most urgent first. */
function contents(sheets: readonly Sheet[], names: Names, words: PageWording, print: Print): Markup {
  const rows = sheets.map(({ assignment }, position) => {
    const first = deviationsOf(assignment).at(0);
    return markup`<tr><td class="time">${first && print.clock(first.actAt)}</td>
<td><a href="#bus-${position}">${titleOf(assignment.block, words, print)}</a></td><td>${new Steps(names, assignment).written()[0]}</td></tr>`;
  });
  return markup`<table class="long"><thead><tr><th>${words.departs}</th><th>${words.vehicle}</th><th>${words.order}</th></tr></thead>
<tbody>${rows}</tbody></table>`;
}
