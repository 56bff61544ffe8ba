import type { Closure, TrackedOutage } from '#events';
import type { RailLine } from '../../src/views.js';
import { element, fill, type Content } from '../dom.js';
import { fullName, isOnLine } from '../lines.js';
import { choice, field } from './dialog.js';

export interface ClosureFields {
  readonly content: Content;
  /** Undefined until a line, and the stations that its extent needs, are chosen. */
  readonly read: () => Closure | undefined;
  readonly describe: () => string;
}

type Station = RailLine['stations'][number];

function optionsOf(prompt: string, labels: readonly string[]): Content {
  return [element('option', { value: '' }, prompt), labels.map((label, index) => element('option', { value: index }, label))];
}

/** Picks a line and two stations. Nothing is chosen beforehand, unless an outage is being corrected. */
export function closureFields(lines: readonly RailLine[], outage?: TrackedOutage): ClosureFields {
  const [linePicker, from, to] = [1, 2, 3].map(() => element('select', { required: true }));
  const [cut, passed, whole] = [1, 2, 3].map(() => element('input', { type: 'radio', name: 'extent' }));
  const ends = element('fieldset', { class: 'pair' }, field('First closed station', from), field('Last closed station', to));
  const line = (): RailLine | undefined => lines[linePicker.selectedIndex - 1];
  const station = (picker: HTMLSelectElement): Station | undefined => line()?.stations[picker.selectedIndex - 1];

  const listStations = (): void => {
    const names = line()?.stations.map(({ name }) => name) ?? [];
    for (const picker of [from, to]) fill(picker, optionsOf('Choose a station', names));
  };
  const showEnds = (): void => void (ends.hidden = ends.disabled = whole.checked);
  linePicker.addEventListener('change', listStations);
  for (const radio of [cut, passed, whole]) radio.addEventListener('change', showEnds);

  fill(linePicker, optionsOf('Choose a line', lines.map(fullName)));
  linePicker.selectedIndex = lines.findIndex((candidate) => outage && isOnLine(outage, candidate)) + 1;
  listStations();
  const named = outage?.proposed?.closedStations ?? outage?.namedStations ?? outage?.closedStations ?? [];
  const closed = line()?.stations.map(({ ids }) => ids.some((id) => named.includes(id))) ?? [];
  [from.selectedIndex, to.selectedIndex] = [closed.indexOf(true) + 1, closed.lastIndexOf(true) + 1];
  ({ line: whole, stations: passed, segment: cut, unknown: cut })[(outage?.proposed ?? outage)?.extent ?? 'segment'].checked =
    true;
  showEnds();

  return {
    content: [
      field('Line', linePicker),
      element(
        'fieldset',
        {},
        element('legend', {}, 'What is closed'),
        choice('Part of the line: no train runs there', cut),
        choice('Stations only: trains pass through', passed),
        choice('The whole line', whole),
      ),
      ends,
    ],
    read: () => {
      const [chosen, first, last] = [line(), station(from), station(to)];
      if (!chosen) return undefined;
      const route = { feed: chosen.feed, routeId: chosen.routeId };
      if (whole.checked) return route;
      return first && last && { ...route, fromStationId: first.id, toStationId: last.id, passThrough: passed.checked };
    },
    describe: () => {
      if (whole.checked) return `every train of line ${line()?.name} cancelled`;
      const [first, last] = [station(from)?.name, station(to)?.name];
      const where = first === last ? `at ${first}` : `from ${first} to ${last}, both included`;
      return `line ${line()?.name} ${passed.checked ? 'not stopping' : 'closed'} ${where}`;
    },
  };
}
