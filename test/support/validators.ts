import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { scratchDir } from './processes.js';
import { pythonTools } from './tools.js';

/** How often each error occurs, by its code. */
export type Errors = Record<string, number>;

const run = promisify(execFile);

const STATIC_ERRORS = `
import collections, json, sys, gtfs_guru
print(json.dumps(collections.Counter(error.code for error in gtfs_guru.validate(sys.argv[1], date=sys.argv[2]).errors())))
`;

/** gtfs-rt-validator and gtfs-guru; undefined where they cannot be had. */
export async function findValidators() {
  const bin = await pythonTools(['gtfs-rt-validator==0.3.0', 'gtfs-guru==1.0.0']);
  if (!bin) return undefined;
  return {
    async realtimeErrors(gtfs: string, feeds: { tripUpdates: string; alerts: string }, now: number): Promise<Errors> {
      const out = scratchDir();
      const at = new Date(now * 1000).toISOString().replace('.000Z', '+00:00');
      await run(join(bin, 'gtfs-rt-validator'), [
        '-gtfs',
        gtfs,
        '-tu',
        feeds.tripUpdates,
        '-sa',
        feeds.alerts,
        '--at',
        at,
        '--out',
        out,
      ]);
      const { notices } = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
      return Object.fromEntries(
        notices.filter(({ severity }) => severity === 'ERROR').map(({ code, totalNotices }) => [code, totalNotices]),
      );
    },
    /** `date` is today for the validator, as YYYY-MM-DD. */
    async staticErrors(gtfs: string, date: string): Promise<Errors> {
      return JSON.parse((await run(join(bin, 'python'), ['-c', STATIC_ERRORS, gtfs, date])).stdout);
    },
  };
}
