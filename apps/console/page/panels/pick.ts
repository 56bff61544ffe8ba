import { button, type Content } from '../dom.js';
import { update, type Selection } from '../state.js';

/** Does what a click on the map does, for a keyboard too. */
export function pick(label: Content, selection: Selection): HTMLElement {
  return button(label, () => update({ selection }), { class: 'link', 'data-key': JSON.stringify(selection) });
}
