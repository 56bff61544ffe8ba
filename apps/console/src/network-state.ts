import { createHash } from 'node:crypto';
import { boardOf, callListFor, findOrder, namesOf } from '#dispatch';
import type {
  Action,
  Command,
  LiveBusesEvent,
  Order,
  OrdersEvent,
  Overrides,
  Plan,
  ProposalsEvent,
  TrackedOutage,
} from '#events';
import { PointIndex, type Point } from '#geo';
import { ordersPage } from '#publishing';
import type { Stop, Timetable } from '#schedule';
import type { NetworkSettings } from '#settings';
import { blockName, busName } from '#wording';
import { busViewsOf } from './bus-views.js';
import { editsOf, measuresAndBusesIn } from './edits.js';
import { linksOf } from './links.js';
import { networkMapOf } from './network-map.js';
import { planViewOf, tileViewsOf } from './plan-view.js';
import { Timeline } from './timeline.js';
import type { Board, BusView, NetworkView, Overview, PlanView, TileView, TimelineEntry } from './views.js';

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
  orders?: OrdersEvent;
  liveBuses?: LiveBusesEvent;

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

  /** Those that an edit may name. */
  get measures(): PlanView['measures'] {
    return [this.plan, ...this.proposed].flatMap((plan) => this.viewOf(plan)?.measures ?? []);
  }

  /** The settings, with the overrides in force. */
  get limits(): Required<Overrides> {
    const { method, limits } = this.settings.planning;
    const none = { protectedRoutes: [], droppedMeasures: [], keptMeasures: [], busesOut: [] };
    return { extraBuses: limits.extraBuses, method, ...none, ...this.proposals?.overrides };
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
        this.board().orders.some(({ status }) => status === 'open') ||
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
      limits: this.limits,
      edits: editsOf(this.limits, settings.planning, { timetable: loaded.timetable, measureOrBus: (id) => this.nameOf(id) }),
      alwaysProtected: limits.protectedRoutes,
      plan: this.viewOf(this.plan),
      isPlanOutdated: proposals?.isPlanOutdated ?? false,
      held: this.viewOf(proposals?.held),
      heldUntil: proposals?.heldUntil,
      preview: preview ? { ...preview, plan: this.viewOf(preview.plan) } : null,
      ready: (proposals?.ready ?? []).map(({ proposalId, plan }) => ({ proposalId, plan: this.viewOf(plan) })),
      waitsForAcceptance: settings.publishing.waitForAcceptance,
      links: publisherUrl === undefined ? [] : linksOf(publisherUrl, settings.id, loaded.timetable.feeds),
    };
  }

  board(): Board {
    return { planId: this.orders?.planId ?? null, orders: this.orders?.orders ?? [] };
  }

  /** The board as it would be if a plan went into force now. */
  boardUnder(plan: Plan, now: number): Board {
    if (plan.id === this.orders?.planId) return this.board();
    const { calloutSeconds } = this.settings.planning.bus;
    const circumstances = { names: namesOf(this.timetable), now, calloutSeconds, live: this.liveBuses };
    return { planId: plan.id, orders: callListFor(boardOf(this.orders), plan, circumstances) };
  }

  printedOrders(plan: Plan, bus?: string): string {
    return ordersPage(this.timetable, plan, { bus, live: this.liveBuses, isHeld: plan !== this.plan });
  }

  /** An order that a new plan has just replaced can still be answered, though it is not on the board. */
  findOrder(id: string): Order | undefined {
    return this.board().orders.find((order) => order.id === id) ?? findOrder(boardOf(this.orders), id);
  }

  buses(now: number): BusView[] {
    return this.plan ? busViewsOf(this.liveBuses, now) : [];
  }

  /** What the timeline will need to word an action, once the plan and the board have moved on. */
  contextOf(action: Action): Pick<Command, 'names' | 'previous'> {
    const named = (ids: string[]): Command['names'] => Object.fromEntries(ids.map((id) => [id, this.nameOf(id)]));
    if (action.type === 'answer-order') return { names: named([action.orderId]) };
    if (action.type !== 'edit-plan') return {};
    return { names: named([this.limits, action.overrides].flatMap(measuresAndBusesIn)), previous: this.limits };
  }

  entries(): TimelineEntry[] {
    return this.timeline.entries(this.timetable);
  }

  findPlan(planId: string): Plan | undefined {
    const ready = (this.proposals?.ready ?? []).map((each) => each.plan);
    return [this.plan, ...this.proposed, ...ready].find((candidate) => candidate?.id === planId) ?? undefined;
  }

  tiles(plan: Plan): TileView[] {
    return tileViewsOf(plan, this.placeName);
  }

  /** What the measure, order or bus with this id is called. */
  private nameOf(id: string): string {
    const measure = this.measures.find((each) => each.id === id);
    if (measure) return measure.name;
    const order = this.findOrder(id) ?? this.board().orders.find(({ bus }) => bus === id);
    if (order) return busName(order) + (order.line === undefined ? '' : ` on line ${order.line}`);
    return this.timeline.findName(id) ?? blockName(id);
  }

  private readonly placeName = (point: Point): string | undefined =>
    this.loaded.stops.within(point, NAMING_METRES).at(0)?.item.name;

  private viewOf(plan: Plan | null | undefined): PlanView | null {
    if (!plan) return null;
    const view = this.planViews.get(plan) ?? planViewOf(plan, this.placeName);
    this.planViews.set(plan, view);
    return view;
  }
}
