import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { DetectorModule } from '#apps/detector';
import { IngestModule } from '#apps/ingest';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { at, writeFeed } from '#testing/timetable';
import { serve } from '#testing/timetable-archives';

const gtfs = writeFeed('rail R every 10: A 0, B 4, C 8');
const closed = asProtobuf(feedOf([alert(['R'])]));
const empty = asProtobuf(feedOf([]));

function start(source: object, services = [IngestModule, DetectorModule]) {
  const alerts = { sources: [{ name: 'agency', pollSeconds: 0.05, ...source }] };
  return startTestSystem(services, { networks: [{ id: 'town', inputs: { gtfs: [gtfs] }, alerts }] }, { now: at('08:00') });
}

const eventually = (check: () => void) => vi.waitFor(check, { timeout: 30_000 });

afterEach(() => void vi.unstubAllEnvs());

describe('ingest', () => {
  it('passes a feed on once, then says that it is unchanged, which confirms an empty one', async () => {
    let current = { etag: '"1"', body: closed };
    const url = await serve((request, response) => {
      if (request.headers['if-none-match'] === current.etag) response.writeHead(304).end();
      else response.writeHead(200, { etag: current.etag }).end(current.body);
    });
    const { events, last } = await start({ url });
    await eventually(() => expect(events('alerts').length).toBeGreaterThan(2));
    await eventually(() => expect(last('outages')?.outages).toHaveLength(1));
    current = { etag: '"2"', body: empty };
    await eventually(() => expect(last('outages')?.outages).toHaveLength(0));
    expect(events('alerts').filter(({ length }) => length > 0)).toEqual([closed, empty]);
  });

  it('follows a file', async () => {
    const file = join(scratchDir(), 'alerts.pb');
    const save = (bytes: Buffer) => {
      writeFileSync(`${file}.new`, bytes);
      renameSync(`${file}.new`, file);
    };
    save(closed);
    const { last } = await start({ file });
    await eventually(() => expect(last('outages')?.outages).toHaveLength(1));
    save(empty);
    await eventually(() => expect(last('outages')?.outages).toHaveLength(0));
  });

  it('backs off from a failing source, tells the operator once with no secret, and recovers', async () => {
    vi.stubEnv('AGENCY_KEY', 'header-secret');
    let requests = 0;
    const url = await serve(
      (_request, response) => void (++requests <= 4 ? response.writeHead(401).end() : response.end(closed)),
    );
    const { events, logs } = await start({ url: `${url}?key=query-secret`, headersFromEnv: { 'x-api-key': 'AGENCY_KEY' } }, [
      IngestModule,
    ]);
    await eventually(() => expect(events('notifications')).toHaveLength(2));
    const waits = logs.flatMap(({ waitSeconds }) => (waitSeconds as number) ?? []);
    expect(waits.map((wait) => Math.floor(Math.log2(wait / 0.05)))).toEqual([0, 1, 2, 3]);
    expect(events('notifications').map(({ message }) => message)).toEqual([
      'The alert source "agency" of town fails: the server answered 401; check the API key.',
      'The alert source "agency" of town answers again.',
    ]);
    expect(JSON.stringify([logs, events('health')])).not.toContain('secret');
  });

  it('waits as long as Retry-After says', async () => {
    const url = await serve((_request, response) => void response.writeHead(429, { 'retry-after': '120' }).end());
    const { logs } = await start({ url }, [IngestModule]);
    await eventually(() => expect(logs).toContainEqual(expect.objectContaining({ waitSeconds: 120 })));
  });

  it('does not start without the variable that holds its key', async () => {
    const url = await serve((_request, response) => void response.end(closed));
    await expect(start({ url, headersFromEnv: { authorization: 'NO_SUCH_KEY' } }, [IngestModule])).rejects.toThrow(
      'NO_SUCH_KEY, which is not set',
    );
  });
});
