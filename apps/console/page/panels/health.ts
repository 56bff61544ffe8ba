import type { Health, ServiceHealth } from '../../src/views.js';
import { badge, element, list, note, section, type Content, type Tone } from '../dom.js';
import { count } from '../format.js';
import { troublesOf } from '../situation.js';
import { localTime, state } from '../state.js';

const STATUSES: Record<ServiceHealth['status'], [Tone, string]> = {
  ready: ['good', 'Working'],
  starting: ['working', 'Starting'],
  failing: ['bad', 'Failing'],
  stopped: ['attention', 'Stopped'],
  lost: ['bad', 'No heartbeat'],
  missing: ['bad', 'Not heard from'],
};

const JOBS: Record<ServiceHealth['service'], string> = {
  ingest: 'fetches the alerts',
  detector: 'finds the outages',
  planner: 'plans the buses',
  publisher: 'serves the feeds',
  console: 'serves this page',
};

export function troubles(): string[] {
  return state.overview ? troublesOf(state.overview.health, state.networkId) : [];
}

/** The whole of the health in a word or two. A service that works but says what is wrong is a warning. */
export function healthBadge(): HTMLElement {
  const problems = troubles().length;
  const warnings = state.overview?.health.services.filter(({ status, detail }) => status !== 'ready' || detail).length ?? 0;
  if (problems > 0) return badge('bad', count(problems, 'problem'));
  return warnings > 0 ? badge('attention', count(warnings, 'warning')) : badge('good', 'All systems working');
}

function row(name: Content, status: HTMLElement, detail?: string): Content {
  return [element('div', {}, element('p', {}, name), detail && note(detail)), status];
}

function serviceRow({ service, instance, status, detail }: ServiceHealth, _index: number, all: ServiceHealth[]): Content {
  const hasReplicas = all.filter((other) => other.service === service).length > 1;
  const name = [element('b', { class: 'service' }, service), ` ${hasReplicas ? instance : JOBS[service]}`];
  return row(name, status === 'ready' && detail ? badge('attention', 'Warning') : badge(...STATUSES[status]), detail);
}

function sourceRow({ name, lastHeardAt, silent }: Health['sources'][number]): Content {
  const heard = lastHeardAt === undefined ? 'Nothing heard yet' : `Last heard at ${localTime().at(lastHeardAt)}`;
  return row(name, silent ? badge('bad', 'Silent') : badge('good', 'Listening'), heard);
}

export function healthPanel(): Content {
  if (!state.overview) return [];
  const { services, sources, webhook } = state.overview.health;
  const ours = sources.filter(({ network }) => network === state.networkId);
  const delivery =
    webhook && row('Webhook', webhook.failure ? badge('bad', 'Failing') : badge('good', 'Working'), webhook.failure);
  return [
    section('Sources', ours.length > 0 ? list(ours.map(sourceRow)) : note('The detector has reported no source.')),
    section('Services', list([...services.map(serviceRow), ...(delivery ? [delivery] : [])])),
  ];
}
