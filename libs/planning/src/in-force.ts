import { standingMeasures } from '#blocking';
import {
  asStanding,
  addBus,
  swapBus,
  REPLAN,
  resumed,
  Search,
  StandingOrders,
  usableSpells,
  withCourse,
  type Evaluation,
  type Model,
  type Solution,
} from '#optimiser';
import type { Inheritance } from './handover.js';
import type { Situation } from './situation.js';

/** The orders that drivers have when a phase is planned, and what a new plan may do to them. */
export class OrdersInForce {
  /** Those that are still to be carried out, whether or not they can be. */
  readonly solution: Solution;

  constructor(
    private readonly situation: Situation,
    private readonly inherited: Inheritance,
  ) {
    const { courses, dropped } = inherited;
    const all = standingMeasures(situation.network.timetable, situation.fleet, [...courses, ...dropped]);
    this.solution = all.filter(({ orders }) => orders.length > 0);
  }

  /** What is still of use of them. */
  resume(model: Model): Solution {
    const { occasion, courses, restored, kept, dropped, prolongsFrom } = this.inherited;
    const isEdit = occasion === 'edit';
    const standing = this.solution.filter(({ course }) => !dropped.includes(course));
    const search = new Search(model, {
      standing: new StandingOrders(this.situation.terms.keepsOrders ? standing : [], { worthChanging: 0 }),
    });
    return resumed(search, standing, { isEdit, prolongsFrom, kept, restaffed: isEdit ? restored : courses });
  }

  /** The price of changing a solution whose every order is standing. With none, only the dropped measures are barred. */
  priced(start?: Solution, mostChanged?: number): StandingOrders {
    const { accepted, kept, dropped } = this.inherited;
    const worthChanging = start ? this.situation.settings.search.worthChanging : 0;
    const ahead = new Set(this.solution.flatMap(({ orders }) => orders.map(({ offer }) => offer.spell.vehicle.name)));
    const acceptedAhead = [...ahead].filter((name) => accepted.has(name)).length;
    return new StandingOrders(start ?? [], { worthChanging, accepted, acceptedAhead, kept, dropped, mostChanged });
  }

  /** Makes up for what an edit has taken from `start`, and puts the spares that it adds to work, with few calls. */
  amend(model: Model, start: Solution, mustStop: () => boolean): { search: Search; best: Evaluation } {
    const { dropped, addedSpares } = this.inherited;
    const { method } = this.situation.settings;
    const spells = usableSpells(model).filter(({ vehicle }) => method !== 'replacement' || vehicle.kind === 'spare');
    const standing = asStanding(start);
    const search = new Search(model, { spells, mustStop, standing: this.priced(standing, REPLAN.mostChanged + 2 * addedSpares) });
    const { evaluator, toolkit } = search;
    const lostABus = this.solution.filter(
      ({ course, orders }) => !dropped.includes(course) && orders.some(({ offer }) => !spells.includes(offer.spell)),
    );
    const refilled = lostABus.reduce(
      (current, { course }) => withCourse(toolkit, evaluator, current, course, true),
      evaluator.evaluate(standing),
    );
    if (addedSpares === 0) return { search, best: refilled };
    const atWork = search.improve(refilled.solution, {
      evaluations: search.budgetOf('brief'),
      operators: [addBus, swapBus],
      isCold: true,
    });
    const best = method === 'search' ? search.improve(atWork.solution, { evaluations: search.budgetOf('final') / 2 }) : atWork;
    return { search, best };
  }
}
