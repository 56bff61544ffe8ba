import type { Plan } from '#events';
import { InputError } from '#files';
import { readAsLoaded } from '#inputs';
import { ordersCsv, ordersPage, patchedGtfs, type PageOptions, type Situation } from '#publishing';
import { openFeeds, type Timetable } from '#schedule';
import type { NetworkSettings } from '#settings';
import { HOUR, type Clock } from '#time';
import { Body } from './body.js';
import { periodOf } from './feed-time.js';
import { digest, type Resource } from './resource.js';

type Description = Pick<Resource, 'contentType' | 'fileName' | 'isCompressed'>;

/** Makes Excel read a CSV file as UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';

/** The orders and patched GTFS of a network. Few ask for them, so each is made on request and kept while its sources hold. */
export class Documents {
  private readonly made = new Map<string, { sources: readonly unknown[]; resource: Promise<Resource> }>();

  constructor(
    private readonly network: NetworkSettings,
    private readonly clock: Clock,
  ) {}

  orders(
    format: 'csv' | 'html',
    timetable: Timetable,
    plan: Plan | null,
    options: Pick<PageOptions, 'bus' | 'live'>,
  ): Promise<Resource> {
    const description =
      format === 'csv'
        ? { contentType: 'text/csv; charset=utf-8', fileName: `${this.network.id}-orders.csv` }
        : { contentType: 'text/html; charset=utf-8' };
    const sources = format === 'csv' ? [timetable, plan] : [timetable, plan, options.bus, options.live];
    return this.remember(format, sources, description, () =>
      Buffer.from(format === 'csv' ? BYTE_ORDER_MARK + ordersCsv(timetable, plan) : ordersPage(timetable, plan, options)),
    );
  }

  patchedGtfs(feed: string, situation: Situation, isOutdated: () => Promise<boolean>): Promise<Resource> {
    const { inputs, publishing } = this.network;
    const from = periodOf(this.clock.now(), HOUR);
    const sources = [situation.timetable, situation.outages, situation.plan, from];
    const description = { contentType: 'application/zip', fileName: `${feed}.zip`, isCompressed: true };
    return this.remember(`gtfs ${feed}`, sources, description, async () => {
      const files = (await openFeeds(inputs.gtfs, inputs.encoding, readAsLoaded(situation.timetable))).find(
        ({ name }) => name === feed,
      );
      if (!files || (await isOutdated())) {
        throw new InputError('The GTFS has changed and is not loaded yet.');
      }
      // A plan in force covers some hours and is followed by others: no depot has orders to repeat it on another day.
      return patchedGtfs(files, situation, from, { ...publishing.patchedGtfs, repeatOnLikeDays: false });
    });
  }

  private remember(
    name: string,
    sources: unknown[],
    description: Description,
    make: () => Buffer | Promise<Buffer>,
  ): Promise<Resource> {
    const known = this.made.get(name);
    if (known?.sources.every((source, position) => source === sources[position])) return known.resource;
    // One at a time, because a patched feed of a large city takes seconds.
    const resource = (known?.resource ?? Promise.resolve(undefined))
      .catch(() => undefined)
      .then(async (before): Promise<Resource> => {
        const body = new Body(await make());
        const version = digest(body.bytes);
        if (version === before?.version) return before;
        return {
          ...description,
          version,
          modifiedAt: Math.max(this.clock.now(), (before?.modifiedAt ?? 0) + 1),
          body: () => body,
        };
      });
    this.made.set(name, { sources, resource });
    resource.catch(() => this.made.get(name)?.resource === resource && this.made.delete(name));
    return resource;
  }
}
