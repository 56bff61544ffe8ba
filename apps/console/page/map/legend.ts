import { button, element, list, note, type Content } from '../dom.js';
import { shownShading, showsRecovery, state, update, type Shading } from '../state.js';
import type { Scale } from './scales.js';

const SHADINGS: Record<Shading, string> = { normal: 'Normal reach', loss: 'Loss', recovery: 'Recovery' };

/** By the role of the features that each stands for. */
const SYMBOLS = {
  'closed-station': 'Closed station',
  'closed-track': 'Closed track',
  'proposed-station': 'Station proposed to close',
  'proposed-track': 'Track proposed to close',
  measure: 'New bus service',
  vehicle: 'Bus with an order',
  astray: 'Bus not on its way',
  stop: 'Bus stop to walk to',
  extended: 'Extended or more often',
  lending: 'Less often',
  track: 'Rail',
  bus: 'Bus',
};

export function shadingSwitch(): Content {
  if (state.tiles.length === 0) return [];
  const offered = (Object.keys(SHADINGS) as Shading[]).filter((shading) => shading !== 'recovery' || showsRecovery());
  return offered.map((shading) =>
    button(SHADINGS[shading], () => update({ shading }), { 'aria-pressed': String(shading === shownShading()) }),
  );
}

function ramp({ title, colours, breaks, label }: Scale): Content {
  const steps = colours.map((colour, index) => {
    const step = element('span', {}, index > 0 && element('span', {}, label(breaks[index - 1])));
    step.style.backgroundColor = colour;
    return step;
  });
  return [element('h2', {}, title), element('div', { class: 'ramp' }, steps)];
}

/** Lists only what is on the map. */
export function legend(scale: Scale, roles: ReadonlySet<string>, credit: string | undefined): Content {
  if (!state.map) return note('Loading the map…');
  const symbols = Object.entries(SYMBOLS)
    .filter(([role]) => roles.has(role))
    .map(([role, name]) => [element('span', { class: `symbol ${role}` }), name]);
  return [state.tiles.length > 0 && element('div', {}, ramp(scale)), list(symbols, 'symbols'), credit && note(credit)];
}
