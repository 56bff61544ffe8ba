import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { EpochSeconds } from '#time';
import { scratchDir } from './processes.js';
import { pythonTools } from './tools.js';

export interface Ride {
  from: string;
  to: string;
  leaves: EpochSeconds;
  arrives: EpochSeconds;
}

/** `feed` is the path of a file of trip updates. With none, the timetable is asked. */
export interface Case {
  feed?: string;
  rides: Ride[];
}

/** A function that asks nigiri, the router of MOTIS, which rides one vehicle makes; undefined where it cannot be had. */
export async function findMotis() {
  const bin = await pythonTools(['pynigiri==0.1.5']);
  if (!bin) return undefined;
  /** `dates` are the first and last day of service to load, as YYYY-MM-DD. */
  return async (gtfs: string, dates: [string, string], cases: Case[]): Promise<{ failures: number; offered: boolean[] }[]> => {
    const out = join(scratchDir(), 'answers.json');
    const running = promisify(execFile)(join(bin, 'python'), [join(import.meta.dirname, 'motis.py'), out], {
      maxBuffer: 1 << 26,
    });
    running.child.stdin!.end(JSON.stringify({ gtfs, dates, cases }));
    await running;
    return JSON.parse(readFileSync(out, 'utf8'));
  };
}
