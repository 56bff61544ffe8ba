import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lacks } from './skip.js';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Real cities, captured alerts and the referee lie beside the checkout, because their licences keep them out of it. */
export const shared = (...path: string[]): string => join(projectRoot, '..', 'shared', ...path);
export const hasShared = existsSync(shared('cities', 'cases.json'));

/** For `skipIf`. */
export const lacksShared = (): boolean =>
  lacks('the real networks in a folder `shared` beside the checkout', hasShared, { optional: true });
