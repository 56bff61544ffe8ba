import { InputError } from '#files';
import { defaultCacheDir, type LoadOptions } from '#inputs';
import { checkSettings, networkSchema, readSettings, type NetworkSettings } from '#settings';
import type { Flags } from './flags.js';
import { printable } from './printable.js';

interface Assignment {
  /** The flag that makes it, for errors. */
  readonly flag: string;
  readonly setting: string;
  readonly value: unknown;
}

export function loadOptionsOf(flags: Flags, onProgress: LoadOptions['onProgress']): LoadOptions {
  const cacheDir = flags.cache === false ? undefined : defaultCacheDir();
  return { cacheDir, onProgress, onStale: (message) => console.error(`Warning: ${printable(message)}`) };
}

/** One network's settings: the defaults, then the settings file, then `--set`, then the other flags. */
export async function networkSettingsOf(flags: Flags): Promise<NetworkSettings> {
  const assignments = [...(await Promise.all((flags.set ?? []).map(readAssignment))), ...assignmentsOf(flags)];
  const settings = assignments.reduce<unknown>(
    (before, { setting, value }) => assign(before, setting.split('.'), value),
    await baseOf(flags),
  );
  const flagBehind = (path: readonly PropertyKey[]): string => {
    const faulty = `${path.join('.')}.`;
    const cause = assignments.findLast(({ setting }) => faulty.startsWith(`${setting}.`) || setting.startsWith(faulty));
    return cause?.flag ?? flags.config ?? 'The flags';
  };
  const network = checkSettings(networkSchema, settings, flagBehind, ['networks', 0]);
  if (flags.profile === undefined) return network;
  // A source's own profile would otherwise win over the flag.
  const sources = network.alerts.sources.map((source) => ({ ...source, profile: flags.profile }));
  return { ...network, alerts: { ...network.alerts, sources } };
}

async function baseOf({ config, network: id, gtfs }: Flags): Promise<object> {
  if (config === undefined) {
    if (!gtfs) throw new InputError('Name the timetable with --gtfs, or a settings file with --config.');
    return { id: id ?? 'default' };
  }
  const { networks } = await readSettings(config);
  const named = networks.filter((network) => id === undefined || network.id === id);
  if (named.length === 1) return named[0];
  const problem = id === undefined ? 'has several networks' : `has no network "${id}"`;
  throw new InputError(`${config} ${problem}. Choose one with --network: ${networks.map((network) => network.id).join(', ')}.`);
}

function assignmentsOf(flags: Flags): Assignment[] {
  const table: [flag: string, setting: string, value: unknown][] = [
    ['--network', 'id', flags.network],
    ['--gtfs', 'inputs.gtfs', flags.gtfs],
    ['--osm', 'inputs.osm', flags.osm],
    ['--amenities', 'inputs.amenities', flags.amenities],
    ['--opportunities', 'inputs.opportunities', flags.opportunities],
    ['--opportunities-column', 'inputs.opportunitiesColumns', flags.opportunitiesColumn],
    ['--residents', 'inputs.residents', flags.residents],
    ['--residents-column', 'inputs.residentsColumn', flags.residentsColumn],
    ['--riders', 'inputs.riders', flags.riders],
    ['--demand', 'inputs.demand', flags.demand],
    ['--profile', 'alerts.profile', flags.profile],
    ['--centre', 'planning.area.centre', flags.centre],
    ['--radius-km', 'planning.area.radiusKm', flags.radiusKm],
    ['--method', 'planning.method', flags.method],
    ['--extra-buses', 'planning.limits.extraBuses', flags.extraBuses],
    // Commander sets a flag that has only a negative form to true, which must not override the settings file.
    ['--no-added-km', 'planning.limits.allowAddedKilometres', flags.addedKm === false ? false : undefined],
    ['--protect', 'planning.limits.protectedRoutes', flags.protect],
    ['--seed', 'planning.search.seed', flags.seed],
  ];
  return table.filter(([, , value]) => value !== undefined).map(([flag, setting, value]) => ({ flag, setting, value }));
}

async function readAssignment(text: string): Promise<Assignment> {
  const refusal = new InputError(
    `Cannot read --set "${text}". Write a setting and a YAML value, such as planning.bus.capacity=90.`,
  );
  const [, setting, source] = /^([\w.-]+)=(.+)$/s.exec(text) ?? [];
  if (!setting) throw refusal;
  const { parse } = await import('yaml');
  try {
    return { flag: '--set', setting, value: parse(source) };
  } catch {
    throw refusal;
  }
}

function assign(section: unknown, [name, ...rest]: string[], value: unknown): object {
  const before = (typeof section === 'object' ? { ...section } : {}) as Record<string, unknown>;
  return { ...before, [name]: rest.length > 0 ? assign(before[name], rest, value) : value };
}
