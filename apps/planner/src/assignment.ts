import type { Restored } from '#service';
import type { NetworkSettings } from '#settings';

/**
 * A network that this process has taken on. It is Nest's `REQUEST` under another name, so a provider that injects it is made
 * anew for each network. Such a provider gets no hooks.
 */
export abstract class Assignment {
  abstract readonly network: NetworkSettings;
  abstract readonly restored: Restored;
}
