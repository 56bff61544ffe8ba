import { overdueOrders, showBoard } from '../board/board.js';
import { byId, fill, section, type Content } from '../dom.js';
import { canCommand, localTime, openOrders, shownSlot, state, watch } from '../state.js';
import { glance } from './glance.js';
import { clock, networkLinks, tools } from './header.js';
import { healthBadge, healthPanel } from './health.js';
import { links } from './links.js';
import { outagesPanel } from './outages.js';
import { placesPanel } from './places.js';
import { planPanel } from './plan.js';
import { decisions, hasPreviewLapsed, showStatus } from './status-bar.js';
import { showTabs } from './tabs.js';
import { timelinePanel } from './timeline.js';

const ENTRIES_ON_THE_WALL = 30;

function show(id: string, inputs: () => readonly unknown[], render: () => Content): void {
  watch(inputs, () => fill(byId(id), render()));
}

function today(): string {
  return localTime().format(state.overview?.now ?? 0, 'yyyyMMdd');
}

/** Each part is drawn again only when what it shows has changed, so a heartbeat disturbs no reader. */
export function showPanels(): void {
  const situation = (): unknown[] => [state.network, shownSlot(), state.wantedProposal, canCommand(), state.map, today()];
  const health = (): unknown[] => [JSON.stringify(state.overview?.health), state.network];

  show('networks', () => [JSON.stringify(state.overview?.networks), state.networkId], networkLinks);
  show('tools', () => [state.session, state.connection, state.map, healthBadge().textContent], tools);
  show('clock', () => [state.overview?.now, state.network], clock);
  show('decisions', () => [...situation(), hasPreviewLapsed(), openOrders().length, overdueOrders().length], decisions);
  show('glance', () => [...situation(), state.orders, state.proposedOrders], glance);
  show('plan', situation, planPanel);
  show('outages', situation, outagesPanel);
  show('places', () => [state.network, shownSlot(), state.wantedProposal, state.map, state.tiles], placesPanel);
  show(
    'timeline',
    () => [state.timeline, state.network, today()],
    () => timelinePanel(state.timeline),
  );
  show('links', () => [state.network], links);
  show(
    'proposal-mark',
    () => [shownSlot()],
    () => shownSlot() !== 'plan' && 'Not published',
  );
  show('health', health, healthPanel);
  show(
    'wall',
    () => [...health(), state.timeline, today()],
    () => [healthPanel(), section('Latest events', timelinePanel(state.timeline.slice(0, ENTRIES_ON_THE_WALL)))],
  );
  showStatus();
  showTabs();
  showBoard();
}
