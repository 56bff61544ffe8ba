// What a controller calls things. The page and the timeline use the same words.
import type { Measure, Method } from '#events';

export const METHOD_NAMES: Record<Method, string> = {
  search: 'Stopgap’s own plan',
  pulled: 'Shuttle with buses from quiet lines',
  replacement: 'Shuttle with the spare buses only',
  paper: 'Line extensions only',
};

function endsOf({ kind, route, stops }: Measure): string {
  const [first, last] = [stops.at(0)?.name, stops.at(-1)?.name];
  return kind === 'shuttle' ? `Shuttle ${route.name} from ${first} to ${last}` : `Line ${route.name} on to ${last}`;
}

/** Where another measure of the plan has the same ends, a stop that only this one serves tells them apart. */
export function measureName(measure: Measure, all: readonly Measure[]): string {
  const name = endsOf(measure);
  const twins = all.filter((other) => other.id !== measure.id && endsOf(other) === name);
  if (twins.length === 0) return name;
  const own = measure.stops.find((stop) => twins.every(({ stops }) => stops.every((other) => other.name !== stop.name)));
  return own ? `${name}, via ${own.name}` : `${name}, ${measure.stops.length} stops`;
}
