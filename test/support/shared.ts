import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Real cities, captured alerts and the referee lie beside the checkout, because their licences keep them out of it. */
export const shared = (...path: string[]): string => join(projectRoot, '..', 'shared', ...path);
export const hasShared = existsSync(shared('cities', 'cases.json'));
