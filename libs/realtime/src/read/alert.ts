import bindings from 'gtfs-realtime-bindings';
import { FieldError, Fields, listOf } from './fields.js';
import type { Alert, AlertPeriod, Selector } from './model.js';
import { readText, readTranslations } from './translations.js';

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

export function readAlert(id: string, alert: Fields): Alert {
  const impact = alert.list('impact_period');
  const faults: string[] = [];
  const readPeriods = (values: unknown[]): AlertPeriod[] => values.map((value) => readPeriod(value, faults));
  const periods = readPeriods(impact.length > 0 ? impact : listOf(alert, 'active_period', 'active_periods'));
  const shown = periods.length > 0 ? [] : readPeriods(alert.list('communication_period'));
  const texts = readTranslations(alert);
  return {
    id,
    effect: alert.choice('effect', EFFECTS) ?? 'UNKNOWN_EFFECT',
    effectDetail: readText(alert, 'effect_detail'),
    alertType: alert.object('mercury_alert')?.text('alert_type'),
    periods,
    hasImpactPeriods: impact.length > 0 || undefined,
    shownPeriods: shown.length > 0 ? shown : undefined,
    timeFault: faults[0],
    selectors: listOf(alert, 'informed_entity', 'informed_entities').map(readSelector),
    texts,
    headline: texts.find(({ headline }) => headline)?.headline,
    description: texts.find(({ description }) => description)?.description,
    closed: alert.time('closed_timestamp') !== undefined,
  };
}

/** A bound that cannot be read is left open and noted in `faults`, so that the alert can still be put to an operator. */
function readPeriod(value: unknown, faults: string[]): AlertPeriod {
  const period = new Fields(value, 'a period');
  const bound = (name: 'start' | 'end'): [number | undefined, string | undefined] => {
    try {
      const time = period.time(name);
      if (time === Infinity && name === 'start') throw new FieldError('start is not a time');
      return [time === Infinity ? undefined : time, undefined];
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      const local = period.localTime(name);
      faults.push(local ? `${name} has no time zone, and is taken for local time` : error.message);
      return [undefined, local];
    }
  };
  const [[start, localStart], [end, localEnd]] = [bound('start'), bound('end')];
  const [other] = period.has('start') || period.has('end') ? [] : period.others(['start', 'end']);
  if (other) faults.push(`a period has "${other}" in place of start and end`);
  return (localStart ?? localEnd) ? { start, end, localStart, localEnd } : { start, end };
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
