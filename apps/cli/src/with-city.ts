import { City } from '#stopgap';
import { loadOptionsOf, networkSettingsOf } from './flag-settings.js';
import type { Flags } from './flags.js';
import { startProgress } from './progress.js';

/** Opens the network that the flags name for the length of one task. */
export async function withCity(flags: Flags, task: (city: City) => Promise<void>): Promise<void> {
  const city = await City.open(await networkSettingsOf(flags), loadOptionsOf(flags, startProgress()));
  try {
    await task(city);
  } finally {
    city.close();
  }
}
