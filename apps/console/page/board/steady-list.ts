import type { Order } from '#events';
import { OrderRow } from './order-row.js';

/** How long the rows keep their places after a touch, and under a mouse that rests while its owner is on the radio. */
const HOLD_MS = { touch: 3000, mouse: 60_000 };
/** A press that lands this soon after a row has moved was aimed at what was there before. */
const REACTION_MS = 700;

/**
 * A list of orders that does not move under a hand. While a pointer is at work in it, rows that are done keep their places and
 * new ones join at the end. When a row does move, its buttons take no press for a moment.
 */
export class SteadyList {
  private rows = new Map<string, OrderRow>();
  private readonly tops = new WeakMap<OrderRow, number>();
  private readonly guards = new WeakMap<OrderRow, ReturnType<typeof setTimeout>>();
  private hold?: ReturnType<typeof setTimeout>;

  /** `redraw` is to call `show` again. A mouse holds the list until it leaves `panel`, which takes the focus from the last row. */
  constructor(
    private readonly node: HTMLElement,
    private readonly panel: HTMLElement,
    private readonly redraw: () => void,
  ) {
    for (const type of ['pointerdown', 'pointermove'] as const) {
      node.addEventListener(type, ({ pointerType }) => this.holdFor(pointerType === 'mouse' ? HOLD_MS.mouse : HOLD_MS.touch));
    }
    panel.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && this.settle());
    node.addEventListener('keydown', (event) => this.moveWithArrows(event));
  }

  settle(): void {
    clearTimeout(this.hold);
    this.hold = undefined;
    this.redraw();
  }

  /** Shows those of `board` that are `listed`. Gives how many of them stand lower than they should, because the list is held. */
  show(listed: readonly Order[], board: readonly Order[]): number {
    const byId = new Map(board.map((order) => [order.id, order]));
    const wanted = listed.map(({ id }) => id);
    const ids = this.hold === undefined ? wanted : [...new Set([...this.rows.keys(), ...wanted])];
    const focus = this.findFocus(ids);
    this.rows = new Map(ids.map((id) => [id, this.rows.get(id) ?? new OrderRow(byId.get(id)!)]));
    for (const [id, row] of this.rows) row.show(byId.get(id));
    const nodes = [...this.rows.values()].map(({ node }) => node);
    if (nodes.length !== this.node.children.length || nodes.some((node, i) => node !== this.node.children[i])) {
      if (this.hold === undefined) this.node.replaceChildren(...nodes);
      else this.node.append(...nodes.slice(this.node.children.length));
      focus?.focus({ preventScroll: true });
    }
    this.guardMovedRows();
    const standing = ids.filter((id) => wanted.includes(id)).map((id) => wanted.indexOf(id));
    return standing.filter((rank, i) => standing.slice(0, i).some((earlier) => earlier > rank)).length;
  }

  private holdFor(ms: number): void {
    clearTimeout(this.hold);
    this.hold = setTimeout(() => this.settle(), ms);
  }

  /** When the focused row leaves, the focus goes to the next row and not to its button, so that a second Enter answers nothing. */
  private findFocus(staying: readonly string[]): HTMLElement | undefined {
    const rows = [...this.rows.values()];
    const position = rows.findIndex(({ node }) => node.contains(document.activeElement));
    if (position < 0) return undefined;
    const next = [...rows.slice(position), ...rows].find(({ order }) => staying.includes(order.id));
    return next === rows[position] ? (document.activeElement as HTMLElement) : (next?.node ?? this.panel);
  }

  private moveWithArrows(event: KeyboardEvent): void {
    const row = document.activeElement?.closest('li');
    const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.focus();
  }

  private guardMovedRows(): void {
    const moved = [...this.rows.values()].filter((row) => {
      const [before, top] = [this.tops.get(row), row.node.offsetTop];
      this.tops.set(row, top);
      return before !== top;
    });
    for (const row of moved) {
      clearTimeout(this.guards.get(row));
      row.node.classList.add('moved');
      this.guards.set(
        row,
        setTimeout(() => row.node.classList.remove('moved'), REACTION_MS),
      );
    }
  }
}
