import type { Restored, ServiceContext } from '#service';
import { inForceOf, planContent, proposalsContent, proposalsOf, type InForce, type Proposals } from './state.js';
import type { Status } from './status.js';

/** A network's plan in force and proposals. They change here only once the topic has the change. */
export class Records {
  inForce?: InForce;
  proposals: Proposals;
  private status?: Status;

  constructor(
    private readonly context: ServiceContext,
    private readonly network: string,
    restored: Restored,
  ) {
    this.inForce = inForceOf(restored.plans);
    this.proposals = proposalsOf(restored.proposals);
    this.status = restored.proposals && { status: restored.proposals.status, detail: restored.proposals.detail };
  }

  async putInForce(inForce: InForce | undefined, heardAtMs?: number): Promise<void> {
    const { context, network } = this;
    await context.publish('plans', network, { version: 1, network, at: context.clock.now(), heardAtMs, ...planContent(inForce) });
    this.inForce = inForce;
  }

  /** Writes nothing if nothing has changed. */
  async propose(proposals: Proposals, status: Status = this.status ?? { status: 'idle' }): Promise<void> {
    const { context, network } = this;
    if (proposals === this.proposals && status.status === this.status?.status && status.detail === this.status.detail) return;
    await context.publish('proposals', network, {
      version: 1,
      network,
      at: context.clock.now(),
      ...status,
      ...proposalsContent(proposals),
    });
    this.proposals = proposals;
    this.status = status;
  }
}
