import { Injectable } from '@nestjs/common';
import { absencesIn, answered, endOf, findOrder, ordersOn, withStrike, type Board } from '#dispatch';
import type { Action, Command } from '#events';
import { Assignment } from './assignment.js';
import { boardFor, cutOf, toRemindOf, type BoardState } from './board-state.js';
import { isRepeat, withHandled } from './commands.js';
import { OrderReports } from './order-reports.js';
import { Reports } from './reports.js';
import { Store } from './store.js';

/** Hundreds of orders may be answered in one second. */
const ANSWERS_REMEMBERED = 1000;

export type AnswerCommand = Command & { action: Extract<Action, { type: 'answer-order' }> };

export const isAnswer = (command: Command): command is AnswerCommand => command.action.type === 'answer-order';

/**
 * Keeps one network's dispatch board. The operator is told before each write, so that a crash between the two repeats a
 * notification, under the same id, and loses none.
 */
@Injectable()
export class Dispatcher {
  private readonly waitsForAcceptance: boolean;

  constructor(
    { network }: Assignment,
    private readonly store: Store,
    private readonly reports: Reports,
    private readonly orderReports: OrderReports,
  ) {
    this.waitsForAcceptance = network.publishing.waitForAcceptance;
  }

  /** Whether riders are still shown an order that a driver has accepted. A withdrawn plan stays in force for as long. */
  get isPublishingOrders(): boolean {
    const { board, now } = this.store.state();
    return this.waitsForAcceptance && board.accepted.some(({ assignment }) => endOf(assignment) > now);
  }

  /** The answer and the command's id go into the same event, which is what makes it count once. */
  async takeAnswer(command: AnswerCommand): Promise<void> {
    const { store } = this;
    const { id, by, action } = command;
    if (isRepeat(store.boardState.handled, command, ANSWERS_REMEMBERED)) return;
    const state = store.state();
    const handled = withHandled(store.boardState.handled, command, ANSWERS_REMEMBERED);
    const board = answered(state.board, { ...action, by, at: state.now });
    if (typeof board === 'string') {
      await this.reports.refused(id, board);
      return store.putOnBoard({ ...store.boardState, handled });
    }
    if (action.answer === 'refused' && board !== state.board)
      await this.orderReports.refused(command, findOrder(state.board, action.orderId)!, state.inForce?.plan);
    const next = { ...this.withBoard(board), handled };
    await store.putOnBoard({ ...next, board: boardFor({ ...state, board }, next, this.waitsForAcceptance) });
  }

  /** Strikes the buses that are not coming, and takes the trips of all struck buses out of the plan in force. */
  async removeAbsentBuses(): Promise<void> {
    const { store } = this;
    const { inForce, board, live, now } = store.state();
    const absences = inForce && live ? absencesIn(inForce.plan, board, live, now) : [];
    for (const absence of absences) {
      const order = ordersOn(board).find(({ bus }) => bus === absence.bus);
      await this.orderReports.absent(absence, order, inForce!.plan);
    }
    const struck = absences.reduce((each, { bus, from }) => withStrike(each, { bus, from, isAbsent: true }), board);
    if (struck !== board) await store.putOnBoard(this.withBoard(struck));
    const cut = cutOf(store.state());
    if (cut) await store.putInForce(cut);
  }

  /** Makes the board follow the plan in force, the vehicles and the clock. */
  async updateBoard(): Promise<void> {
    const { store } = this;
    const state = store.state();
    const next = { ...store.boardState, board: boardFor(state, store.boardState, this.waitsForAcceptance) };
    const overdue = toRemindOf(next, state.now);
    if (overdue.length === 0) return store.putOnBoard(next);
    await this.orderReports.overdue(overdue, state.inForce?.plan);
    await store.putOnBoard({ ...next, reminded: { orderIds: overdue.map(({ id }) => id), at: state.now } });
  }

  private withBoard(board: Board): BoardState {
    const { boardState, inForce } = this.store;
    const isNewStrike = board.struck !== boardState.board.struck;
    return { ...boardState, board, ...(isNewStrike && { struckFor: inForce?.plan.outageIds ?? [] }) };
  }
}
