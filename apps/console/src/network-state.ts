import { createHash } from 'node:crypto';
import type { Plan, ProposalsEvent, TrackedOutage } from '#events';
import { PointIndex, type Point } from '#geo';
import type { Stop, Timetable } from '#schedule';
import type { NetworkSettings } from '#settings';
import { linksOf } from './links.js';
import { networkMapOf } from './network-map.js';
import { planViewOf, tileViewsOf } from './plan-view.js';
import { Timeline } from './timeline.js';
import type { NetworkView, Overview, PlanView, TileView, TimelineEntry } from './views.js';

/** A tile is named after the nearest stop within this distance of its middle. */
const NAMING_METRES = 1500;

interface Loaded {
  readonly timetable: Timetable;
  readonly stops: PointIndex<Stop>;
  /** Kept as JSON, since every page asks for the same megabyte. */
  readonly map: string;
  readonly revision: string;
}

/** What the topics have said of one network. */
export class NetworkState {
  readonly timeline = new Timeline();
  outages: readonly TrackedOutage[] = [];
  plan: Plan | null = null;
  proposals?: ProposalsEvent;

  private loaded!: Loaded;
  private planViews = new WeakMap<Plan, PlanView>();

  constructor(
    private readonly settings: NetworkSettings,
    timetable: Timetable,
  ) {
    this.useTimetable(timetable);
  }

  useTimetable(timetable: Timetable): void {
    const map = JSON.stringify(networkMapOf(timetable));
    const revision = createHash('sha256').update(map).digest('hex').slice(0, 16);
    this.loaded = { timetable, stops: new PointIndex(timetable.stops), map, revision };
    this.planViews = new WeakMap();
  }

  get timetable(): Timetable {
    return this.loaded.timetable;
  }

  get map(): string {
    return this.loaded.map;
  }

  /** The plans that can be approved. */
  get proposed(): Plan[] {
    return [this.proposals?.held, this.proposals?.preview?.plan].filter((plan) => plan !== null && plan !== undefined);
  }

  summary(): Overview['networks'][number] {
    const { settings, outages, proposals } = this;
    return {
      id: settings.id,
      name: settings.name ?? settings.id,
      activeOutages: outages.filter(({ status }) => status === 'active').length,
      needsOperator:
        !!proposals?.held ||
        proposals?.status === 'failed' ||
        outages.some(({ extent, proposed }) => extent === 'unknown' || proposed),
    };
  }

  view(publisherUrl: string | undefined): NetworkView {
    const { settings, loaded, proposals } = this;
    const { approval, limits } = settings.planning;
    const preview = proposals?.preview;
    return {
      id: settings.id,
      name: settings.name ?? settings.id,
      timeZone: loaded.timetable.timeZone,
      mapRevision: loaded.revision,
      approval,
      outages: [...this.outages],
      planner: { status: proposals?.status ?? 'idle', detail: proposals?.detail },
      limits: {
        extraBuses: proposals?.overrides.extraBuses ?? limits.extraBuses,
        protectedRoutes: proposals?.overrides.protectedRoutes ?? [],
      },
      alwaysProtected: limits.protectedRoutes,
      plan: this.viewOf(this.plan),
      held: this.viewOf(proposals?.held),
      preview: preview ? { ...preview, plan: this.viewOf(preview.plan) } : null,
      ready: (proposals?.ready ?? []).map(({ proposalId, plan }) => ({ proposalId, plan: this.viewOf(plan) })),
      links: publisherUrl === undefined ? [] : linksOf(publisherUrl, settings.id, loaded.timetable.feeds),
    };
  }

  entries(): TimelineEntry[] {
    return this.timeline.entries(this.timetable);
  }

  findTiles(planId: string): TileView[] | undefined {
    const plan = [this.plan, ...this.proposed, ...(this.proposals?.ready ?? []).map((each) => each.plan)].find(
      (candidate) => candidate?.id === planId,
    );
    return plan ? tileViewsOf(plan, this.nameOf) : undefined;
  }

  private readonly nameOf = (point: Point): string | undefined => this.loaded.stops.within(point, NAMING_METRES).at(0)?.item.name;

  private viewOf(plan: Plan | null | undefined): PlanView | null {
    if (!plan) return null;
    const view = this.planViews.get(plan) ?? planViewOf(plan, this.nameOf);
    this.planViews.set(plan, view);
    return view;
  }
}
