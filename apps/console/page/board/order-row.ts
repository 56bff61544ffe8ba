import type { Order } from '#events';
import { busName } from '#wording';
import { button, element, fill } from '../dom.js';
import { canCommand, localTime, shownPlan, state } from '../state.js';
import { answerOrder, awaitedAnswer, type Answer } from './answers.js';
import { addressOf, sentenceOf, urgencyOf } from './order-words.js';
import { openPrintedOrders } from './print.js';

const ANSWERS: Record<Answer, string> = { accepted: 'Accepted', refused: 'Refused' };

/** One call. Its buttons are made once and its height does not depend on its answer, so that no press is lost or misplaced. */
export class OrderRow {
  readonly node: HTMLElement;
  private readonly due = element('p', { class: 'due' });
  private readonly words = element('div', { class: 'words' });
  private readonly buttons = new Map<Answer, HTMLButtonElement>();
  private shown = '';
  private lastAnswer?: Answer;

  /** A row of a plan that is not in force is only to be read. */
  constructor(
    public order: Order,
    private readonly isLive = true,
  ) {
    for (const answer of isLive && state.session?.role === 'operator' ? (['accepted', 'refused'] as const) : []) {
      this.buttons.set(
        answer,
        button(ANSWERS[answer], () => this.answer(answer), { class: answer }),
      );
    }
    const answers = this.buttons.size > 0 && element('div', { class: 'answers' }, [...this.buttons.values()]);
    const print = (): void => {
      const plan = isLive ? state.network?.plan : shownPlan();
      if (plan) openPrintedOrders(plan, order.bus);
    };
    const sheet =
      order.kind !== 'stand-down' && button('Print', print, { class: 'link sheet', 'aria-label': `Print: ${busName(order)}` });
    this.node = element('li', { tabindex: -1, 'data-order': order.id }, this.due, this.words, answers, sheet);
    this.show(order);
  }

  /** With no order, the row has left the board and only keeps its place. It can be answered, since it may just have been said. */
  show(current: Order | undefined): void {
    const order = (this.order = current ?? this.order);
    const awaited = this.isLive ? awaitedAnswer(order.id) : undefined;
    if (current) this.lastAnswer = awaited ?? (order.status === 'open' ? undefined : order.status);
    const [answer, time] = [this.lastAnswer, localTime()];
    const { look, text } = answer
      ? { look: 'answered', text: awaited ? 'Sending…' : ANSWERS[answer] }
      : current
        ? urgencyOf(order, time)
        : { look: 'gone', text: 'Called off' };
    const canAnswer = (current ? answer !== 'refused' : !answer) && canCommand();
    const signature = JSON.stringify([order, look, text, answer, canAnswer, time.at(order.sayBy)]);
    if (signature === this.shown) return;
    this.shown = signature;

    this.node.dataset.look = look;
    fill(this.due, [element('span', {}, 'Say by'), element('time', {}, time.at(order.sayBy)), element('span', {}, text)]);
    fill(this.words, [
      element('p', { class: 'address' }, addressOf(order)),
      element('p', { class: 'sentence' }, sentenceOf(order)),
    ]);
    for (const [given, control] of this.buttons) {
      control.ariaLabel = `${ANSWERS[given]}: ${busName(order)}`;
      control.ariaPressed = String(given === answer);
      control.ariaDisabled = String(!canAnswer);
    }
  }

  private answer(answer: Answer): void {
    // A button that is disabled outright would lose the keyboard's focus.
    if (this.buttons.get(answer)?.ariaDisabled === 'true' || answer === this.lastAnswer) return;
    this.lastAnswer = answer;
    answerOrder(this.order, answer);
  }
}
