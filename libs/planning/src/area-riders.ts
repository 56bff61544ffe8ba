import { LONGEST_JOURNEY, type Loader } from '#accessibility';
import { demandOf, UsualJourneys, type Demand, type DemandRequest } from '#demand';
import type { Network } from '#inputs';
import { sampleShareOf } from '#optimiser';
import type { StudyArea } from '#places';
import type { RouteIndex, Run } from '#schedule';
import { capacityOf, type PlanningSettings } from '#settings';
import { HOUR, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { WIND_DOWN } from './phases.js';

/** Parties times calls that one loading may cost, and its bounds in parties. An estimate is too rough to need as many as a table. */
const LOADING = { work: 3e9, fewest: 4000, most: { journeys: 30_000, estimate: 10_000 } };
/** A shorter part of a span would hold too few of its journeys. */
const LEAST_OF_A_SPAN = 1 / 3;

/**
 * The riders of a study area. Their estimate is made for a span that starts on the hour and holds any horizon that starts within
 * that hour. It can therefore be made ahead of an alert, and the riders are the same whether it was or not.
 */
export class AreaRiders {
  private latest?: { from: EpochSeconds; journeys: UsualJourneys };

  constructor(
    private readonly network: Network,
    private readonly settings: PlanningSettings,
    private readonly area: { readonly circle: StudyArea; readonly routes: ReadonlySet<RouteIndex>; readonly loader: Loader },
  ) {}

  prepare(now: EpochSeconds): void {
    this.usualDuring(this.spanAt(now));
  }

  /** `runs` are those that they will be loaded on. */
  during(window: TimeWindow, runs: readonly Run[], closedRoutes: ReadonlySet<RouteIndex>): Demand {
    const span = this.spanAt(window.from);
    const fits = window.until <= span.until && window.until - window.from >= LEAST_OF_A_SPAN * (span.until - span.from);
    return demandOf({ ...this.requestOf(window, runs), closedRoutes }, fits ? this.usualDuring(span) : undefined);
  }

  private spanAt(time: EpochSeconds): TimeWindow {
    const from = Math.floor(time / HOUR) * HOUR;
    return { from, until: from + HOUR + this.settings.horizonMinutes * MINUTE + WIND_DOWN };
  }

  private usualDuring(span: TimeWindow): UsualJourneys | undefined {
    const { timetable, riders } = this.network;
    if (riders?.kind === 'journeys') return undefined;
    if (this.latest?.from !== span.from) {
      const runs = timetable.runsDuring({ from: span.from, until: span.until + LONGEST_JOURNEY }, this.area.routes);
      const request = this.requestOf(span, runs);
      // No plan uses more than all but an hour of the span.
      const mostParties = Math.ceil((request.mostParties * (span.until - span.from)) / (span.until - span.from - HOUR));
      this.latest = { from: span.from, journeys: new UsualJourneys({ ...request, mostParties }, riders) };
    }
    return this.latest.journeys;
  }

  private requestOf(window: TimeWindow, runs: readonly Run[]): DemandRequest {
    const { network, settings, area } = this;
    const calls = runs.reduce((sum, { pattern }) => sum + pattern.stops.length, 0);
    const most = Math.min(LOADING.most[network.riders?.kind === 'journeys' ? 'journeys' : 'estimate'], LOADING.work / calls);
    return {
      network,
      area: area.circle,
      window,
      capacityOf: (route) => capacityOf(settings, route),
      loader: area.loader,
      mostParties: Math.ceil(sampleShareOf(settings) * Math.max(LOADING.fewest, Math.floor(most))),
    };
  }
}
