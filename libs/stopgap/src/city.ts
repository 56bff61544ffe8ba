import type { z } from 'zod';
import { methodSchema, overridesSchema, type Method, type Plan } from '#events';
import { loadNetwork, readAsLoaded, type Network } from '#inputs';
import { railLines } from '#outages';
import { peakWithin, Planner } from '#planning';
import { planFiles } from '#publishing';
import type { AnswerFiles } from '#scoring';
import { checkSettings, networkSchema, type NetworkSettings } from '#settings';
import * as study from '#study';
import { MINUTE, systemClock } from '#time';
import type { Disruption } from './disruption/closures.js';
import { knownDisruption, type DisruptionOptions } from './disruption/known-at.js';
import { windowOf, type Times, type WindowContext } from './disruption/window.js';
import { answerOf, describeSource, type Score } from './score.js';
import { tilesGeoJson } from './tiles-geojson.js';

/** One network of a settings file. Only `inputs.gtfs` is needed. */
export type CitySettings = Omit<z.input<typeof networkSchema>, 'id'> & { id?: string };

export interface OpenOptions {
  /** Where prepared inputs and copies of URLs are kept between runs. Nothing is written without it. */
  readonly cacheDir?: string;
  /** Hears a short phrase as each long step starts. */
  readonly onProgress?: (step: string) => void;
  /** Hears of each URL that could not be downloaded, and whose copy in `cacheDir` is used. */
  readonly onStale?: (message: string) => void;
}

/** For one plan. `method` and `extraBuses` take the place of their settings. */
export interface PlanOptions {
  readonly method?: Method;
  readonly extraBuses?: number;
  /** Protected as well as those of the settings. */
  readonly protectedRoutes?: string[];
}

export interface RailLine {
  readonly feed: string;
  readonly routeId: string;
  readonly name: string;
  readonly stations: { readonly id: string; readonly name: string; readonly lat: number; readonly lon: number }[];
}

export interface Report<Numbers> {
  /** A self-contained page. */
  readonly html: string;
  readonly numbers: Numbers;
  /** Lines of plain text. */
  readonly summary: string[];
}

const planOptionsSchema = overridesSchema.extend({ method: methodSchema.optional() });

const OVERRAN = 'The search reached planning.search.deadlineSeconds, so this is the best plan that it had found by then.';

/** A transit network, loaded once, to plan any number of closures on. A fault in an input is thrown as an `InputError`. */
export class City {
  private planner?: Planner;
  /** A planner takes one request at a time. */
  private lastTurn: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly settings: NetworkSettings,
    private readonly network: Network,
    private readonly onProgress?: (step: string) => void,
  ) {}

  static async open(settings: CitySettings, options: OpenOptions = {}): Promise<City> {
    const checked = checkSettings(networkSchema, { ...settings, id: settings.id ?? 'default' }, () => 'City.open', [
      'networks',
      0,
    ]);
    return new City(checked, await loadNetwork(checked.id, checked.inputs, options), options.onProgress);
  }

  /** The lines and stations that can be closed. */
  railLines(): RailLine[] {
    return railLines(this.network.timetable).map(({ route, stations }) => ({
      feed: route.feed,
      routeId: route.id,
      name: route.name,
      stations: stations.map(({ id, name, lat, lon }) => ({ id, name, lat, lon })),
    }));
  }

  /** Works out what is closed and when, from alerts, from named closures or from both. */
  disruption(options: DisruptionOptions): Promise<Disruption> {
    return knownDisruption(options, this.settings.alerts, this.context());
  }

  /** It computes on the calling thread, for seconds in a large city. */
  plan(disruption: Disruption, options: PlanOptions = {}): Promise<Plan> {
    return this.solve(disruption, options, this.onProgress);
  }

  /** A plan's figures for somebody else's answer to the disruption. */
  async score(disruption: Disruption, files: AnswerFiles): Promise<Score> {
    const { outages, window, knownAt: now } = disruption;
    const { runs, buses = 0, warnings } = await answerOf(files, disruption, this.network, this.settings.planning);
    this.onProgress?.('Scoring');
    const outcome = await this.inTurn((planner) => planner.score({ outages, window, now }, runs));
    return { version: 1, outcome: { ...outcome, extraBuses: buses }, source: describeSource(this.network), warnings };
  }

  /** What `stopgap plan` writes, by file name. */
  async files(
    { outages, window }: Disruption,
    plan: Plan,
    { patchGtfs }: { readonly patchGtfs?: boolean } = {},
  ): Promise<{ files: Map<string, Uint8Array | string>; warnings: readonly string[] }> {
    this.onProgress?.('Writing the feeds');
    const { timetable } = this.network;
    const { gtfs, encoding } = this.settings.inputs;
    const settings = this.settings.publishing;
    const sources = { gtfs, encoding, read: readAsLoaded(timetable) };
    const { files, warnings } = await planFiles({ timetable, outages, plan, window, settings, ...sources, patchGtfs });
    return {
      files: new Map([...files, ['plan.json', `${JSON.stringify(plan, null, 2)}\n`], ['tiles.geojson', tilesGeoJson(plan)]]),
      warnings,
    };
  }

  /** The paper's study: every method, with 0, 5, 10, 20 and 30 extra buses. */
  async compare(disruption: Disruption): Promise<Report<study.Comparison>> {
    const { method, limits } = this.settings.planning;
    const numbers = await study.compareMethods({
      ...this.subject(),
      ...disruption,
      featured: { method, extraBuses: limits.extraBuses },
      plan: (method, extraBuses) => this.solve(disruption, { method, extraBuses }),
    });
    return { html: study.comparisonPage(numbers), numbers, summary: study.comparisonText(numbers) };
  }

  /** Ranks the rail lines by what their loss would cost. */
  rank(times: Times = {}): Report<study.Ranking> {
    const { planning } = this.settings;
    const measured = peakWithin(this.network.timetable, [windowOf(times, [], this.context())]);
    const { radiusKm, tileMetres, centre = study.centreOfRail(this.network.timetable) } = planning.area;
    const planner = new Planner(this.network, { ...planning, area: { ...planning.area, centre } });
    try {
      const numbers = study.rankLines({
        ...this.subject(),
        measured,
        area: { centre, radiusMetres: radiusKm * 1000, tileMetres },
        assess: (outage) => planner.assess([outage], measured),
      });
      return { html: study.rankingPage(numbers), numbers, summary: study.rankingText(numbers) };
    } finally {
      planner.close();
    }
  }

  /** Ends the threads that planning started. */
  close(): void {
    this.planner?.close();
    this.planner = undefined;
  }

  private async solve(disruption: Disruption, options: PlanOptions, onProgress?: (step: string) => void): Promise<Plan> {
    const { outages, window, knownAt: now } = disruption;
    const { method, ...overrides } = checkSettings(planOptionsSchema, options, () => 'City.plan');
    const { plan, overran } = await this.inTurn((planner) =>
      planner.plan({ outages, window, now, method, overrides }, { onProgress }),
    );
    return overran ? { ...plan, warnings: [...plan.warnings, OVERRAN] } : plan;
  }

  private inTurn<Result>(work: (planner: Planner) => Result | Promise<Result>): Promise<Result> {
    const turn = this.lastTurn.then(() => work((this.planner ??= new Planner(this.network, this.settings.planning))));
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  private context(): WindowContext {
    return { timetable: this.network.timetable, now: systemClock.now(), horizon: this.settings.planning.horizonMinutes * MINUTE };
  }

  private subject(): study.StudyRequest {
    const { network, settings, onProgress } = this;
    return {
      network,
      name: settings.name ?? `Timetable: ${network.timetable.feeds.map((feed) => feed.name).join(', ')}`,
      onProgress,
    };
  }
}
