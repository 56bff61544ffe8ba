import type { LiveBusesEvent } from '#events';
import type { BusView } from './views.js';

/** A position that is older than this, in seconds, says little of where a bus is. */
const FRESH_FOR = 300;

/** Each ordered bus that reports where it is, with how it is doing on its next added trip. */
export function busViewsOf(live: LiveBusesEvent | undefined, now: number): BusView[] {
  return (live?.positions ?? [])
    .filter(({ at }) => now - at <= FRESH_FOR)
    .map((position) => {
      const trips = live!.ordered.filter(({ bus }) => bus === position.bus);
      return { ...position, delay: trips.at(0)?.delay, isAstray: trips.find(({ isAstray }) => isAstray)?.isAstray };
    });
}
