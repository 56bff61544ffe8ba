/** What a dispatcher says in one language. Clauses start in lower case, and `leave` is what `leave` or `runEmpty` gave. */
export interface Wording {
  /** The openings of a sentence, and what joins its clauses. */
  readonly change: string;
  readonly standDown: string;
  readonly then: string;
  after(stop: string, time: string, clause: string): string;
  leave(stop: string, time: string): string;
  runEmpty(stop: string, time: string): string;
  oneTrip(leave: string, line: string, to: string): string;
  shuttle(leave: string, line: string, to: string, until: string): string;
  joinShuttle(leave: string, line: string, to: string, otherEnd: string, until: string): string;
  carryOn(line: string, stop: string, time: string, until: string): string;
  extend(line: string, stop: string, time: string, to: string): string;
  turnAt(clause: string, stop: string, until: string): string;
  retime(stop: string, time: string, usual: string): string;
  skip(time: string): string;
  skipAll(first: string, last: string): string;
  rejoin(line: string, stop: string, time: string): string;
  readonly pullIn: string;
  readonly usual: string;
  readonly asPrinted: string;
  readonly page: PageWording;
}

/** The labels of a printed order. */
export type PageWording = Readonly<
  Record<
    | 'title'
    | 'block'
    | 'spare'
    | 'vehicle'
    | 'line'
    | 'departs'
    | 'from'
    | 'arrives'
    | 'to'
    | 'order'
    | 'newTrip'
    | 'extended'
    | 'retimed'
    | 'deadhead'
    | 'sign'
    | 'streets'
    | 'missed'
    | 'cancelled'
    | 'issued'
    | 'notApproved'
    | 'withdrawn'
    | 'noOrders',
    string
  >
>;
