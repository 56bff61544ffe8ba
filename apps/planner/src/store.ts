import { Inject, Injectable } from '@nestjs/common';
import { lastValueFrom } from 'rxjs';
import type { OutagesEvent } from '#events';
import { CLOCK, TopicClient } from '#service';
import type { NetworkSettings } from '#settings';
import type { Clock } from '#time';
import { digest } from '#values';
import { Assignment } from './assignment.js';
import { needsOf, type Need } from './closures.js';
import { inForceOf, planContent, proposalsContent, proposalsOf, type InForce, type Proposals, type State } from './state.js';
import type { Status } from './status.js';
import { Threads } from './threads.js';

/** What the planner knows of one network. The plan in force and the proposals change only once their topic has the change. */
@Injectable()
export class Store {
  inForce?: InForce;
  proposals: Proposals;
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
    this.status = restored.proposals && { status: restored.proposals.status, detail: restored.proposals.detail };
    if (restored.outages) this.setOutages(restored.outages);
  }

  state(): State {
    const { outages, needs, inForce, proposals } = this;
    const settings = this.network.planning;
    const thread = this.threads.find(this.network.id);
    const inputs = thread && digest([thread.fingerprint, { ...settings, approval: undefined, threads: undefined }], 16);
    return { settings, outages, needs, inputs, now: this.clock.now(), inForce, proposals };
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
    if (proposals === this.proposals && status.status === this.status?.status && status.detail === this.status.detail) return;
    const value = { ...this.envelope(), ...status, ...proposalsContent(proposals) };
    await lastValueFrom(this.client.emit('proposals', { key: value.network, value }));
    this.proposals = proposals;
    this.status = status;
  }

  private envelope(): { version: 1; network: string; at: number } {
    return { version: 1, network: this.network.id, at: this.clock.now() };
  }
}
