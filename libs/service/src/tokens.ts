import type { ServiceName, TopicName } from '#events';

export const SETTINGS = Symbol('Settings');
export const CLOCK = Symbol('Clock');
/** A pino logger. Give each line its `network` and `outageIds`, so that an outage can be followed across services. */
export const LOGGER = Symbol('Logger');
export const URLS = Symbol('Urls');

/** The base URL of each server that listens in this process. */
export type Urls = Partial<Record<'publisher' | 'console' | 'monitoring', string>>;

export abstract class ServiceInfo {
  abstract readonly name: ServiceName;
  /** Owners divide the networks, and resume where the last owner stopped. Replicas each read everything from the start. */
  abstract readonly role: 'owner' | 'replica';
  /** For an owner: compacted topics whose last event `onNetworkAssigned` is given. Handlers then get only later ones. */
  abstract readonly restores?: readonly TopicName[];
  /** Tells this process from others of the service. */
  abstract readonly instance: string;
}
