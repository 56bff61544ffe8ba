import { existsSync, mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command, Option } from 'commander';
import { decodeText, InputError, MEGABYTE, readBytes } from '#files';
import { generateTown, writeTown } from '#town';
import { addPlanningFlags, networkSettingsOf, type Flags } from '#apps/cli';
import { STAGES, type Subject } from './subject.js';

export interface BenchOptions extends Flags {
  scale?: string[];
  case?: string[];
  cases: string;
  street?: string[];
  streetCases: string;
  release: string;
  skip?: string[];
  out?: string;
}

/** An entry of a list of cases. Its files lie in a folder of its name beside the list. */
interface Case {
  gtfs?: string[];
  /** Where it is not given, the folder has an `outage.json`. */
  close?: string[];
  /** Where it is given, the folder has a `riders.csv`. */
  capacity?: { bus: number; rail: number };
  date: string;
  outage: [from: string, until: string];
  centre: string;
  radiusKm: number;
  osm?: string;
  opportunities?: string;
  column?: string;
}

const TOWN_DAY = '2026-12-15';
const RELEASE = '978a2ed';
/** The case with the most riders, which is measured by default where it is at hand. */
const STREET_CASE = 'strasbourg';

export function readOptions(argv: string[]): BenchOptions {
  const command = new Command('npm run bench --')
    .description(
      'Time reading, planning, loading riders and the engine. With no network named: two generated towns, and one real case if at hand.',
    )
    .option('--scale <sizes...>', 'generated towns of these sizes, where 1 is the demo town')
    .option('--case <names...>', 'real cities from the list of cases')
    .option('--cases <file>', 'the list of cases', '../shared/cities/cases.json')
    .option('--street <names...>', 'real cities from the list of cases with riders')
    .option('--street-cases <file>', 'that list', '../shared/street/cases.json')
    .option('--release <commit>', 'the commit, or built checkout, whose planning is timed beside this one', RELEASE)
    .addOption(
      new Option('--skip <parts...>', 'leave parts out; peers are SciPy and NetworKit').choices([...STAGES, 'peers', 'release']),
    );
  const out = addPlanningFlags(command).options.find(({ long }) => long === '--out')!;
  Object.assign(out.makeOptionMandatory(false), { flags: '--out <file>', description: 'also write the figures as JSON' });
  return command.parse(argv).opts();
}

async function townFlags(scale: number, folder: string): Promise<Flags> {
  if (!(scale > 0)) throw new InputError('A scale is a number above 0, such as 1 or 10.');
  const { inputs, centre, radiusKm, railRouteId } = await writeTown(generateTown({ scale }), mkdtempSync(join(folder, 'town-')));
  const { gtfs, osm, riders, opportunities, opportunitiesColumns: opportunitiesColumn } = inputs;
  const outage = { close: [railRouteId], at: `${TOWN_DAY}T07:00`, until: `${TOWN_DAY}T11:00` };
  return { gtfs, osm, riders, opportunities, opportunitiesColumn, centre, radiusKm, ...outage };
}

async function caseFlags(name: string, list: string): Promise<Flags> {
  const cases = JSON.parse(decodeText(await readBytes(list, { maxBytes: MEGABYTE }))) as Record<string, Case>;
  if (!Object.hasOwn(cases, name))
    throw new InputError(`${list} has no case "${name}". It has ${Object.keys(cases).join(', ')}.`);
  const { gtfs = ['gtfs.zip'], close, capacity, date, outage, centre, radiusKm, osm, opportunities, column } = cases[name];
  const path = (file: string): string => join(dirname(list), name, file);
  const [lat, lon] = centre.split(',').map(Number);
  return {
    gtfs: gtfs.map(path),
    osm: osm && path(osm),
    opportunities: opportunities && path(opportunities),
    opportunitiesColumn: column ? [column] : undefined,
    ...(close ? { close } : { alerts: path('outage.json') }),
    riders: capacity && path('riders.csv'),
    set: Object.entries(capacity ?? {}).map(([mode, riders]) => `planning.${mode}.capacity=${riders}`),
    at: `${date}T${outage[0]}`,
    until: `${date}T${outage[1]}`,
    centre: { lat, lon },
    radiusKm,
  };
}

/** The networks to measure. A flag of `stopgap plan` holds for every one of them. */
export async function subjectsOf(options: BenchOptions, folder: string): Promise<Subject[]> {
  const named: [name: string, flags: Flags, referee?: string][] = [];
  if (options.gtfs || options.config) named.push([options.network ?? 'given feeds', {}]);
  const isDefault = named.length === 0 && !options.scale && !options.case && !options.street;
  const scales = options.scale ?? (isDefault ? ['1', '10'] : []);
  const street = options.street ?? (isDefault && existsSync(options.streetCases) ? [STREET_CASE] : []);
  for (const scale of scales) named.push([`town ×${scale}`, await townFlags(Number(scale), folder)]);
  for (const name of options.case ?? []) named.push([name, await caseFlags(name, options.cases)]);
  const referee = join(dirname(options.streetCases), '..', 'referee');
  for (const name of street) named.push([`${name} with riders`, await caseFlags(name, options.streetCases), referee]);
  return Promise.all(
    named.map(async ([name, own, referee]) => {
      const flags = { ...own, ...options, set: [...(own.set ?? []), ...(options.set ?? [])] };
      const { alerts, close, at, until } = flags;
      const settings = await networkSettingsOf(flags);
      return { name, settings, referee, outage: { alerts, close, at, until }, folder: mkdtempSync(join(folder, 'network-')) };
    }),
  );
}
