// The kernel is AssemblyScript. It allocates nothing: the host lays out all memory and hands each thread its scratch space.
export { findChanges } from './events';
export { route } from './route';
export { bound } from './loading/bounds';
export { boardInOrder, routeUncrowded } from './loading/journeys';
export { measure } from './measure';
export { assign, copy, include } from './survey/frequencies';
export { gains } from './survey/gains';
export { answer } from './survey/answer';
export { scan } from './survey/profile';
export { link } from './survey/regret';
export { useGeography, useScratch } from './workspace';
