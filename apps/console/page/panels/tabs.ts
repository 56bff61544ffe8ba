import { button, byId, fill } from '../dom.js';
import { openOrders, shownTab, state, update, watch, type Tab } from '../state.js';

const NAMES: Record<Tab, string> = {
  board: 'Dispatch',
  plan: 'Plan',
  outages: 'Outages',
  places: 'Places',
  timeline: 'Timeline',
  health: 'Health',
};
const TABS = Object.keys(NAMES) as Tab[];

function moveWithArrows(event: KeyboardEvent): void {
  const position = TABS.indexOf(shownTab());
  const next = { ArrowRight: position + 1, ArrowLeft: position - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  update({ tab: TABS.at(next % TABS.length) });
  byId(`${shownTab()}-tab`).focus();
}

function tabButton(tab: Tab): HTMLElement {
  const amount = tab === 'outages' ? state.network?.outages.length : tab === 'board' && openOrders().length;
  return button(amount ? `${NAMES[tab]} (${amount})` : NAMES[tab], () => update({ tab }), {
    id: `${tab}-tab`,
    role: 'tab',
    'data-key': tab,
    'aria-controls': tab,
    'aria-selected': String(tab === shownTab()),
    tabindex: tab === shownTab() ? 0 : -1,
  });
}

export function showTabs(): void {
  byId('tabs').addEventListener('keydown', moveWithArrows);
  watch(
    () => [shownTab(), state.network?.outages.length, openOrders().length],
    () => {
      fill(byId('tabs'), TABS.map(tabButton));
      for (const tab of TABS) byId(tab).hidden = tab !== shownTab();
    },
  );
}
