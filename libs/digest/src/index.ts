import { createHash } from 'node:crypto';

/** A short hash of a value's JSON. Ids that are published and stored are made of it, so neither it nor a length may change. */
export function digest(value: unknown, length: number): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, length);
}
