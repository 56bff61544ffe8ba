import { touchedRoutes, type Design } from '#dispatch';
import type { RouteIndex } from '#schedule';
import { withoutLine, type Position } from './position.js';

/** Only so many lines may be touched. Once they all are, a new one must displace the one that does least. */
export class LineSlots {
  /** What the score falls by without each touched line, apart from the price of its buses. */
  private readonly known = new Map<RouteIndex, { key: string; worth: number; buses: number }>();

  private weakestAt?: { design: Design; price: number; line?: { route: RouteIndex; surplus: number } };

  constructor(private readonly position: Position) {}

  /** What a change to `route` must win beyond its buses. */
  rent(route: RouteIndex): number {
    return this.position.hasRoomFor(route) ? 0 : Math.max(0, this.weakest()?.surplus ?? Infinity);
  }

  /** `design`, which changes `route`, within the limit. */
  fit(design: Design, route: RouteIndex): Design | undefined {
    if (this.position.hasRoomFor(route)) return design;
    const weakest = this.weakest();
    return weakest && withoutLine(design, weakest.route);
  }

  /** Makes the next question work each line's worth out again. */
  forget(): void {
    this.known.clear();
    this.weakestAt = undefined;
  }

  private weakest(): { route: RouteIndex; surplus: number } | undefined {
    const { design, price } = this.position;
    if (this.weakestAt?.design !== design || this.weakestAt.price !== price) {
      const lines = [...touchedRoutes(design)].map((route) => ({ route, surplus: this.surplus(route) }));
      this.weakestAt = { design, price, line: lines.sort((a, b) => a.surplus - b.surplus)[0] };
    }
    return this.weakestAt.line;
  }

  private surplus(route: RouteIndex): number {
    const { position } = this;
    const { design, valuation } = position;
    const own = design.additions.filter((addition) => addition.kind === 'extension' && addition.route === route);
    const key = `${design.frequencies.get(route)} ${own.map(({ out }) => out.join()).join(';')}`;
    let entry = this.known.get(route);
    if (entry?.key !== key) {
      const rest = withoutLine(design, route);
      const buses = (of: Design): number => [...valuation.needs(of).values()].reduce((a, b) => a + b, 0);
      const worth = valuation.worth(design, position.values) - valuation.worth(rest, position.evaluate(rest));
      this.known.set(route, (entry = { key, worth, buses: buses(design) - buses(rest) }));
    }
    return entry.worth - position.pricing.total(position.overdraft) + position.pricing.total(position.overdraft - entry.buses);
  }
}
