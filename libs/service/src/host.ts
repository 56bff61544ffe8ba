import type { Logger } from 'pino';
import type { Log, Reader } from '#messaging';
import type { Settings } from '#settings';
import type { Clock } from '#time';
import type { Scrub } from './logger.js';
import type { Metrics } from './metrics.js';
import type { Activity } from './work.js';

/** What the services of one process share. */
export interface Host {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly log: Log;
  readonly logger: Logger;
  readonly scrub: Scrub;
  readonly metrics: Metrics;
  readonly activity: Activity;
  /** Besides each service's own, the readers that must have caught up for the process to be idle. */
  readonly sideReaders: Reader[];
  /** The base URL of each service here that listens. */
  readonly urls: Partial<Record<string, string>>;
  /** The process cannot go on. */
  readonly fail: (error: Error) => void;
}
