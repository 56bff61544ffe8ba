import type { Plan } from '#events';
import { Markup, markup } from '#files';
import type { Timetable } from '#schedule';
import { formatLocal, MINUTE, type EpochSeconds } from '#time';
import { instructionsOf } from './instructions.js';
import { depotOrders, timeFormats, type BusOrders, type Order } from './orders.js';

interface Formats extends ReturnType<typeof timeFormats> {
  /** The heading of a day, where the orders span several. */
  readonly day?: (time: EpochSeconds) => string;
}

/** Changes are marked by weight, a rule and a word as well as by colour, because depots print in black and white. */
const STYLE = new Markup(`
body { font: 14px/1.4 system-ui, sans-serif; color: #111; background: #fff; max-width: 62rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin: 0; }
h2 { font-size: 1.15rem; margin: 1.8rem 0 0.3rem; break-after: avoid; }
h2 small, .quiet { font-weight: normal; color: #555; }
nav a { display: inline-block; margin-right: 0.7rem; }
table { border-collapse: collapse; width: 100%; table-layout: fixed; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 0.2rem 0.45rem; overflow-wrap: anywhere; }
th { border-bottom: 2px solid #111; font-size: 0.8rem; }
tbody { border-bottom: 1px solid #bbb; break-inside: avoid; }
.day { break-after: avoid; }
.day th { font-size: 1rem; padding-top: 0.7rem; border-bottom-width: 1px; }
.changed { background: #fff3cd; border-left: 5px solid #111; print-color-adjust: exact; }
.changed .trip { font-weight: bold; }
.detail { font-size: 0.8rem; }
.detail p { margin: 0 0 0.2rem; }
.detail ol { list-style: none; columns: 14rem; margin: 0 0 0.3rem; padding: 0; }
.detail li { break-inside: avoid; }
.added { font-weight: bold; }
@media print {
  body { font-size: 10pt; margin: 0; max-width: none; }
  nav { display: none; }
  section { break-inside: avoid; }
  section.own-page { break-before: page; break-inside: auto; }
}`);

const TABLE_HEAD = markup`<thead><tr><th style="width: 11%">Change</th><th style="width: 9%">Line</th>
<th style="width: 9%">Departs</th><th>From</th><th style="width: 9%">Arrives</th><th>To</th>
<th style="width: 13%">Usual block</th></tr></thead>`;

/** A page with no script and no outside file. In print, each bus with a change starts a sheet, to be handed to its driver. */
export function ordersPage(timetable: Timetable, plan: Plan | null): string {
  const body = plan ? planMarkup(timetable, plan) : markup`<p>No plan is in force. Every bus runs to its timetable.</p>`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Depot orders</title><style>${STYLE}</style></head>
<body><main><h1>Depot orders</h1>
${body}
</main></body></html>
`.text;
}

function planMarkup(timetable: Timetable, plan: Plan): Markup {
  const { buses, cancelled } = depotOrders(timetable, plan);
  const formats = formatsFor(plan, [...buses.flatMap((bus) => bus.orders), ...cancelled]);
  const when = (time: number): string => `${formats.date(time)} ${formats.clock(time)}`;
  const changed = buses.filter((bus) => bus.isChanged);
  const stamp = `${plan.id}, made ${when(plan.madeAt)}`;
  return markup`<p><b>${when(plan.window.from)} to ${when(plan.window.until)}</b> (${plan.timeZone})
<span class="quiet">· ${plan.network} · ${stamp}</span></p>
${plan.stage === 'withdrawn' && markup`<p><b>This plan is withdrawn.</b> Finish the trips below, then go back to the timetable.</p>`}
<ul>${[...plan.measures, ...plan.lines].map(({ description }) => markup`<li>${description}</li>`)}</ul>
<p>Buses to tell: <b>${changed.length}</b>, the most urgent first. <a href="#cancelled">Cancelled departures</a>: <b>${cancelled.length}</b>. A stop marked <b>+</b> is not on the line’s usual route.</p>
<nav aria-label="Buses with a changed trip">${changed.map((bus, position) => markup`<a href="#bus-${position}">${bus.id}</a>`)}</nav>
${buses.map((bus, position) => busMarkup(bus, position, stamp, formats))}
${cancelled.length > 0 && markup`<section id="cancelled" class="own-page"><h2>Cancelled departures</h2>${table(cancelled, formats)}</section>`}`;
}

function formatsFor({ timeZone, window }: Plan, orders: readonly Order[]): Formats {
  const { date, clock } = timeFormats(timeZone);
  const isOneDay = orders.every(({ start }) => date(start) === date(window.from));
  return { date, clock, day: isOneDay ? undefined : (time) => formatLocal(time, timeZone, 'cccc yyyy-MM-dd') };
}

function busMarkup(bus: BusOrders, position: number, stamp: string, formats: Formats): Markup {
  const notes = [bus.operatorName, !bus.isChanged && 'timetabled trips only', stamp].filter(Boolean).join(' · ');
  return markup`<section id="bus-${position}" class="${bus.isChanged && 'own-page'}">
<h2>${bus.id} <small>${notes}</small></h2>
${bus.isChanged && markup`<p>${instructionsOf(bus, formats.clock).join(' ')}</p>`}${table(bus.orders, formats)}</section>\n`;
}

const callsOf = ({ stops }: Order): string => stops.map(({ name }) => name).join('\n');

/** A way is spelt out the first time that the bus takes it, so that its orders fit a page. */
function table(orders: readonly Order[], formats: Formats): Markup {
  const { date, day } = formats;
  const rows = orders.map((order, i) => {
    const startsDay = day !== undefined && (i === 0 || date(order.start) !== date(orders[i - 1].start));
    const heading = startsDay && markup`<tbody class="day"><tr><th colspan="7">${day(order.start)}</th></tr></tbody>`;
    const isRepeat = orders.slice(0, i).some((earlier) => earlier.kind === 'new' && callsOf(earlier) === callsOf(order));
    return markup`${heading}${orderMarkup(order, formats, isRepeat)}`;
  });
  return markup`<table>${TABLE_HEAD}${rows}</table>`;
}

function labelOf({ kind, delay, replaces, stops }: Order): string {
  if (kind === 'scheduled') return '';
  if (kind === 'cancelled') return 'Cancelled';
  if (kind === 'retimed') return delay < MINUTE ? 'Retimed' : `${Math.round(delay / MINUTE)} min later`;
  if (replaces.length === 0) return 'New trip';
  return stops.some((stop) => stop.isAdded) ? 'Extended' : 'Changed';
}

function orderMarkup(order: Order, { clock }: Formats, isRepeat: boolean): Markup {
  const isChanged = order.kind === 'new' || order.kind === 'retimed';
  const emptyRun = markup`<tbody><tr><td></td>
<td colspan="6" class="quiet">Run empty to ${order.from}, ${Math.ceil(order.deadhead / MINUTE)} min: leave at ${clock(order.start - order.deadhead)}</td></tr></tbody>`;
  // A driver knows the line's own stops, so an extended trip shows only those that are added and the one where they join.
  const isShown = (_: unknown, i: number): boolean =>
    order.replaces.length === 0 || order.stops.slice(Math.max(0, i - 1), i + 2).some(({ isAdded }) => isAdded);
  const stops = order.stops
    .filter(isShown)
    .map(({ time, name, isAdded }) =>
      isAdded ? markup`<li class="added">${clock(time)} + ${name}</li>` : markup`<li>${clock(time)} ${name}</li>`,
    );
  const detail = markup`<tr class="detail"><td></td><td colspan="6"><p>Show <b>${order.headsign}</b></p><ol>${stops}</ol>
${order.streets.length > 0 && markup`<p><b>Streets:</b> ${order.streets.join(' → ')}</p>`}</td></tr>`;
  return markup`${order.deadhead > 0 && emptyRun}<tbody class="${isChanged && 'changed'}"><tr class="trip">
<td>${labelOf(order)}</td><td>${order.line}</td><td>${clock(order.start)}</td><td>${order.from}</td>
<td>${clock(order.end)}</td><td>${order.to}</td><td>${order.timetableBlock ?? ''}</td></tr>${order.kind === 'new' && !isRepeat && detail}</tbody>\n`;
}
