import { isDeepStrictEqual } from 'node:util';
import { Inject, Injectable } from '@nestjs/common';
import { lastValueFrom } from 'rxjs';
import { digest } from '#digest';
import type { LiveBusesEvent, OutagesEvent } from '#events';
import { CLOCK, TopicClient } from '#service';
import type { NetworkSettings } from '#settings';
import { MINUTE, type Clock } from '#time';
import { Assignment } from './assignment.js';
import { boardStateOf, ordersContent, type BoardState } from './board-state.js';
import { needsOf, type Need } from './closures.js';
import { inForceOf, planContent, proposalsContent, proposalsOf, type InForce, type Proposals, type State } from './state.js';
import type { Status } from './status.js';
import { Threads } from './threads.js';

/** The detector says when a feed falls silent, so this only matters where the detector itself has. */
const LIVE_FOR = 10 * MINUTE;

const statusIn = ({ status, detail, isPlanOutdated }: Status): Status => ({ status, detail, isPlanOutdated });

/** What the planner knows of one network. The plan in force, the proposals and the board change only once their topic has. */
@Injectable()
export class Store {
  inForce?: InForce;
  proposals: Proposals;
  boardState: BoardState;
  live?: LiveBusesEvent;
  private readonly network: NetworkSettings;
  private status?: Status;
  private outages?: OutagesEvent;
  private needs: readonly Need[] = [];

  constructor(
    { network, restored }: Assignment,
    @Inject(CLOCK) private readonly clock: Clock,
    private readonly client: TopicClient,
    private readonly threads: Threads,
  ) {
    this.network = network;
    this.inForce = inForceOf(restored.plans);
    this.proposals = proposalsOf(restored.proposals);
    this.boardState = boardStateOf(restored.orders);
    this.live = restored['live-buses'];
    this.status = restored.proposals && statusIn(restored.proposals);
    if (restored.outages) this.setOutages(restored.outages);
  }

  state(): State {
    const { outages, needs, inForce, proposals } = this;
    const settings = this.network.planning;
    const thread = this.threads.find(this.network.id);
    const inputs = thread && digest([thread.fingerprint, { ...settings, approval: undefined, threads: undefined }], 16);
    const now = this.clock.now();
    const live = this.live && now - this.live.at < LIVE_FOR ? this.live : undefined;
    return {
      settings,
      outages,
      needs,
      inputs,
      names: thread?.names,
      now,
      live,
      inForce,
      proposals,
      board: this.boardState.board,
    };
  }

  setOutages(event: OutagesEvent): void {
    this.outages = event;
    this.needs = needsOf(event.outages, this.network.planning);
  }

  async putInForce(inForce: InForce | undefined, heardAtMs?: number): Promise<void> {
    const value = { ...this.envelope(), heardAtMs, ...planContent(inForce) };
    await lastValueFrom(this.client.emit('plans', { key: value.network, value }));
    this.inForce = inForce;
  }

  /** Writes nothing if nothing has changed. */
  async propose(proposals: Proposals, status: Status = this.status ?? { status: 'idle' }): Promise<void> {
    if (proposals === this.proposals && isDeepStrictEqual(statusIn(status), this.status)) return;
    const value = { ...this.envelope(), ...status, ...proposalsContent(proposals) };
    await lastValueFrom(this.client.emit('proposals', { key: value.network, value }));
    this.proposals = proposals;
    this.status = statusIn(status);
  }

  /** Writes nothing if nothing has changed. */
  async putOnBoard(boardState: BoardState): Promise<void> {
    if (isDeepStrictEqual(boardState, this.boardState)) return;
    const value = { ...this.envelope(), ...ordersContent(boardState) };
    await lastValueFrom(this.client.emit('orders', { key: value.network, value }));
    this.boardState = boardState;
  }

  private envelope(): { version: 1; network: string; at: number } {
    return { version: 1, network: this.network.id, at: this.clock.now() };
  }
}
