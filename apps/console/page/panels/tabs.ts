import { button, byId, fill } from '../dom.js';
import { state, update, watch, type Tab } from '../state.js';

const NAMES: Record<Tab, string> = { plan: 'Plan', outages: 'Outages', places: 'Places', timeline: 'Timeline', health: 'Health' };
const TABS = Object.keys(NAMES) as Tab[];

function moveWithArrows(event: KeyboardEvent): void {
  const position = TABS.indexOf(state.tab);
  const next = { ArrowRight: position + 1, ArrowLeft: position - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  update({ tab: TABS.at(next % TABS.length) });
  byId(`${state.tab}-tab`).focus();
}

function tabButton(tab: Tab): HTMLElement {
  const outages = tab === 'outages' ? state.network?.outages.length : 0;
  return button(outages ? `${NAMES[tab]} (${outages})` : NAMES[tab], () => update({ tab }), {
    id: `${tab}-tab`,
    role: 'tab',
    'data-key': tab,
    'aria-controls': tab,
    'aria-selected': String(tab === state.tab),
    tabindex: tab === state.tab ? 0 : -1,
  });
}

export function showTabs(): void {
  byId('tabs').addEventListener('keydown', moveWithArrows);
  watch(
    () => [state.tab, state.network?.outages.length],
    () => {
      fill(byId('tabs'), TABS.map(tabButton));
      for (const tab of TABS) byId(tab).hidden = tab !== state.tab;
    },
  );
}
