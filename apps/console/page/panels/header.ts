import { declareOutage } from '../dialogs/outage-dialogs.js';
import { signOut } from '../dialogs/sign-in.js';
import { badge, button, element, type Content } from '../dom.js';
import { count } from '../format.js';
import { canCommand, localTime, state, update } from '../state.js';
import { healthBadge } from './health.js';

export function networkLinks(): Content {
  const networks = state.overview?.networks ?? [];
  if (networks.length === 1) return element('span', {}, networks[0].name);
  return networks.map(({ id, name, activeOutages, needsOperator }) =>
    element(
      'a',
      { href: `#${id}`, 'data-key': id, 'aria-current': id === state.networkId && 'page' },
      name,
      needsOperator ? badge('attention', 'Needs you') : activeOutages > 0 && badge('calm', count(activeOutages, 'outage')),
    ),
  );
}

export function tools(): Content {
  const { session, connection, map } = state;
  if (!session) return [];
  return [
    connection === 'live' && button(healthBadge(), () => update({ tab: 'health' }), { class: 'bare', 'data-key': 'health' }),
    element('span', { class: 'who' }, session.role === 'operator' ? session.name : `${session.name}, view only`),
    session.tokens && button('Sign out', signOut),
    session.role === 'operator' &&
      button('Declare an outage', () => state.network && declareOutage(state.network), { disabled: !canCommand() || !map }),
  ];
}

export function clock(): Content {
  if (!state.network) return [];
  const time = localTime();
  return [element('span', {}, time.format(time.now, 'ccc d MMM')), element('strong', {}, time.format(time.now, 'HH:mm'))];
}
