import type { NamedPlace, Measure } from '#events';
import type { Route, Stop } from '#schedule';

export const minutes = (value: number): string => `${value < 10 ? Number(value.toFixed(1)) : Math.round(value)} min`;

export const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

export const placeOf = ({ feed, id, name, lat, lon }: Stop): NamedPlace => ({ feed, id, name, lat, lon });

export const routeRefOf = ({ feed, id, name }: Route): Measure['route'] => ({ feed, routeId: id, name });
