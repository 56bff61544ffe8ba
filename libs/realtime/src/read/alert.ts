import bindings from 'gtfs-realtime-bindings';
import { FieldError, Fields } from './fields.js';
import type { Alert, AlertPeriod, Selector } from './model.js';

const EFFECTS = { ...bindings.transit_realtime.Alert.Effect };
const SELECTOR_FIELDS = [
  'agency_id',
  'route_id',
  'route_type',
  'direction_id',
  'stop_id',
  'trip',
  'activities',
  'mercury_entity_selector',
];
const HEADLINE_CHARACTERS = 500;
const DESCRIPTION_CHARACTERS = 2000;

export function readAlert(id: string, alert: Fields): Alert {
  const impact = alert.list('impact_period');
  return {
    id,
    effect: alert.choice('effect', EFFECTS) ?? 'UNKNOWN_EFFECT',
    effectDetail: readText(alert, 'effect_detail'),
    alertType: alert.object('mercury_alert')?.text('alert_type'),
    periods: (impact.length > 0 ? impact : listOf(alert, 'active_period', 'active_periods')).map(readPeriod),
    selectors: listOf(alert, 'informed_entity', 'informed_entities').map(readSelector),
    headline: readText(alert, 'header_text')?.slice(0, HEADLINE_CHARACTERS),
    description: readText(alert, 'description_text')?.slice(0, DESCRIPTION_CHARACTERS),
    closed: alert.time('closed_timestamp') !== undefined,
  };
}

/** The .NET bindings give repeated fields plural names. */
export function listOf(fields: Fields, name: string, plural: string): unknown[] {
  return fields.list(fields.has(name) ? name : plural);
}

function readPeriod(value: unknown): AlertPeriod {
  const period = new Fields(value, 'a period');
  const start = period.time('start');
  const end = period.time('end');
  if (start === Infinity) throw new FieldError('start is not a time');
  const [other] = start === undefined && end === undefined ? period.others(['start', 'end']) : [];
  if (other) throw new FieldError(`a period has "${other}" in place of start and end`);
  return { start, end: end === Infinity ? undefined : end };
}

function readSelector(value: unknown): Selector {
  const selector = new Fields(value, 'an informed_entity');
  const trip = selector.object('trip');
  const run = trip && { tripId: trip.text('trip_id'), startDate: trip.text('start_date'), startTime: trip.text('start_time') };
  const otherFields = selector.others(SELECTOR_FIELDS);
  return {
    agencyId: selector.text('agency_id'),
    routeId: selector.text('route_id') ?? trip?.text('route_id'),
    routeType: selector.number('route_type'),
    directionId: selector.number('direction_id') ?? trip?.number('direction_id'),
    stopId: selector.text('stop_id'),
    trip: run && (run.tripId ?? run.startDate ?? run.startTime ?? trip.text('route_id')) !== undefined ? run : undefined,
    activities: selector.has('activities') ? selector.list('activities').filter((item) => typeof item === 'string') : undefined,
    otherFields: otherFields.length > 0 ? otherFields : undefined,
  };
}

/** Plain text, or the English or else the first plain-text translation of a TranslatedString. */
function readText(alert: Fields, name: string): string | undefined {
  const value = alert.get(name);
  if (value === undefined || typeof value === 'string') return value;
  const translations = (Array.isArray(value) ? value : listOf(new Fields(value, name), 'translation', 'translations'))
    .map((item) => new Fields(item, name))
    .map((item) => ({ text: item.text('text'), language: item.text('language') ?? '' }))
    .filter(({ text, language }) => text !== undefined && !/html/i.test(language));
  return (translations.find(({ language }) => /^en\b/i.test(language)) ?? translations[0])?.text;
}
