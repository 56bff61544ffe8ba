import type { NamedPlace, Measure } from '#events';
import type { Route, Stop } from '#schedule';

export const minutes = (value: number): string => `${value < 10 ? Number(value.toFixed(1)) : Math.round(value)} min`;

export const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

export function listed(names: readonly string[], most = 6): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown[shown.length - 1]}`;
}

export const placeOf = ({ feed, id, name, lat, lon }: Stop): NamedPlace => ({ feed, id, name, lat, lon });

export const routeRefOf = ({ feed, id, name }: Route): Measure['route'] => ({ feed, routeId: id, name });
