import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Method } from '#events';
import type { Point } from '#geo';

/** The flags that `check`, `detect`, `plan`, `score` and `study` share. One that is not given leaves its setting alone. */
export interface Flags {
  gtfs?: string[];
  config?: string;
  network?: string;
  set?: string[];
  cache?: boolean;
  osm?: string;
  opportunities?: string;
  opportunitiesColumn?: string[];
  amenities?: string[];
  residents?: string;
  residentsColumn?: string;
  riders?: string;
  demand?: string;
  alerts?: string;
  profile?: string;
  close?: string[];
  at?: string;
  until?: string;
  knownAt?: string;
  centre?: Point;
  radiusKm?: number;
  extraBuses?: number;
  method?: Method;
  addedKm?: boolean;
  protect?: string[];
  seed?: number;
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function listed(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(',').map((item) => item.trim())].filter(Boolean);
}

const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)\s*$/;

function decimal(text: string): number {
  if (!DECIMAL.test(text)) throw new InvalidArgumentError('Give a number, such as 7.5.');
  return Number(text);
}

function whole(text: string): number {
  if (!/^\s*\d{1,15}\s*$/.test(text)) throw new InvalidArgumentError('Give a whole number, 0 or more.');
  return Number(text);
}

function point(text: string): Point {
  const parts = text.split(',');
  const [lat, lon] = parts.map(Number);
  if (parts.length !== 2 || !parts.every((part) => DECIMAL.test(part)) || Math.abs(lat) > 90 || Math.abs(lon) > 180) {
    throw new InvalidArgumentError('Give latitude and longitude in degrees, such as --centre=48.11,-1.68.');
  }
  return { lat, lon };
}

/** For a command that needs the timetable alone. */
export function addTimetableFlags(command: Command): Command {
  return command
    .optionsGroup('Network:')
    .option('--gtfs <source>', 'a GTFS zip, folder or URL; repeat for each feed', repeated)
    .option('--config <file>', 'a settings file, which the other flags override')
    .option('--network <id>', 'which network of the settings file, where it has several')
    .option('--set <setting=value>', 'any setting of the network, such as planning.bus.capacity=90; repeats', repeated)
    .option('--no-cache', 'read the files afresh, and keep no copy on disk')
    .optionsGroup('Options:');
}

/** The timetable, and every other file of a network. */
export function addInputFlags(command: Command): Command {
  return addTimetableFlags(command)
    .optionsGroup('Roads and places:')
    .option('--osm <file>', 'an OpenStreetMap .osm.pbf, for roads and amenities')
    .option('--amenities <kinds>', 'count only these amenities, such as school,hospital', listed)
    .option('--opportunities <file>', 'jobs or other places to reach, as CSV or GeoJSON')
    .option('--opportunities-column <name>', 'the column to count; repeat to add several up', repeated)
    .option('--residents <file>', 'where people live, as CSV or GeoJSON')
    .option('--residents-column <name>', 'the column that holds the residents')
    .optionsGroup('Riders:')
    .option('--riders <file>', 'journeys, or counts by station, stop or line, as CSV or GTFS-ride (default: an estimate)')
    .option('--demand <file>', 'riders an hour by station, as CSV')
    .optionsGroup('Options:');
}

export function addAlertFlags(command: Command): Command {
  return command
    .optionsGroup('Outage:')
    .option('--alerts <source>', 'a GTFS-Realtime alerts file or URL')
    .option('--profile <name>', 'how the agency writes its alerts: spec (the default), mbta, nyct or your own')
    .optionsGroup('Options:');
}

/** The network, the outage and how to plan for it. */
export function addOutageFlags(command: Command): Command {
  const method = new Option('--method <name>', 'how to plan (default: search)').choices([
    'search',
    'paper',
    'replacement',
    'pulled',
  ]);
  return addAlertFlags(addInputFlags(command))
    .optionsGroup('Outage:')
    .option('--close <route[:from..to]>', 'close a rail line, or its stations from one to another; repeats', repeated)
    .option('--at <time>', 'the start, such as 2026-12-15T06:00 in the agency’s time zone (default: the alert’s, or now)')
    .option('--until <time>', 'the end (default: the alert’s, or four hours on)')
    .option('--known-at <time>', 'when the outage became known, and the plan is made (default: over a day ahead, or now)')
    .optionsGroup('Planning:')
    .option('--centre <lat,lon>', 'the middle of the study area (default: that of the closure)', point)
    .option('--radius-km <n>', 'the radius of the study area (default: 15)', decimal)
    .addOption(method)
    .option('--extra-buses <n>', 'spare buses that the plan may use (default: 0)', whole)
    .option('--no-added-km', 'drive no more kilometres than the timetable does')
    .option('--protect <route>', 'a bus route to leave as it is; repeats', repeated)
    .option('--seed <n>', 'the same seed gives the same plan (default: 42)', whole);
}

/** Everything that `plan` and `study` take. */
export function addPlanningFlags(command: Command): Command {
  return addOutageFlags(command).optionsGroup('Output:').requiredOption('--out <dir>', 'the folder to write to');
}
