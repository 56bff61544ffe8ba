import type { TimelineEntry } from '../../src/views.js';
import { badge, element, note, type Content } from '../dom.js';
import { localTime } from '../state.js';

export function timelinePanel(entries: readonly TimelineEntry[]): Content {
  if (entries.length === 0) return note('Nothing has happened yet. Alerts, decisions and commands will be listed here.');
  const time = localTime();
  const items = entries.map(({ at, by, kind, severity, message }) =>
    element(
      'li',
      { class: kind === 'command' ? 'command' : severity },
      element(
        'p',
        { class: 'note' },
        element('time', {}, time.at(at, 'HH:mm:ss')),
        ` · ${by} `,
        kind === 'command' && badge('working', 'Command'),
        severity === 'warning' && badge('attention', 'Warning'),
        severity === 'error' && badge('bad', 'Error'),
      ),
      element('p', {}, message),
    ),
  );
  return element('ol', { class: 'timeline' }, items);
}
