import type { Settings } from './settings.js';
import { hasFormat, mapValues } from './shape.js';

/** The values that no log line may hold. */
export function secretsOf(settings: Settings): string[] {
  const secrets: string[] = [];
  mapValues(settings, (value, path) => typeof value === 'string' && hasFormat(path, 'password') && secrets.push(value));
  return secrets;
}
