import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { entryOf } from '#collections';
import { PlannerThread } from '#planning';
import { InputFiles, SETTINGS, TaskQueue } from '#service';
import type { NetworkSettings, Settings } from '#settings';

/** A network mostly comes straight back after a rebalance or a broker's restart, and loading it takes long. */
const KEPT_AFTER_RELEASE_MS = 120_000;
const HUNG_AFTER_SECONDS = 60;

/** The planning thread of each network that this process owns. */
@Injectable()
export class Threads implements OnApplicationShutdown {
  private readonly loaded = new Map<string, PlannerThread>();
  private readonly expiries = new Map<string, NodeJS.Timeout>();
  private readonly kept = new Set<string>();
  private readonly loads = new Map<string, TaskQueue>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly inputs: InputFiles,
  ) {}

  find(network: string): PlannerThread | undefined {
    const thread = this.loaded.get(network);
    return thread?.isAlive ? thread : undefined;
  }

  /** Loads the network's present files. The thread before it goes on planning until then, and stays if this fails. */
  load(network: string): Promise<void> {
    return entryOf(this.loads, network, () => new TaskQueue()).run(async () => {
      const { cacheDir } = this.inputs.loadOptions(network);
      const thread = await PlannerThread.start(this.settingsOf(network), { cacheDir });
      this.discard(network);
      if (this.kept.has(network)) this.loaded.set(network, thread);
      else await thread.close();
    });
  }

  /**
   * For a standby: loads the first of these networks that it can, and throws if there is none. A rollout then stops at a
   * process that could not take over, and one that can has the network at hand when it does.
   */
  async tryOut([network, ...others]: readonly string[]): Promise<void> {
    this.keep(network);
    try {
      await this.load(network);
    } catch (error) {
      if (others.length === 0) throw error;
      await this.tryOut(others);
    } finally {
      this.release(network);
    }
  }

  /** A search keeps its own deadline. A thread that is far past it has hung, and is thrown away. */
  async use<Result>(network: string, call: (thread: PlannerThread) => Promise<Result>): Promise<Result> {
    const thread = this.find(network);
    if (!thread) throw new Error('the planning thread has stopped');
    const seconds = 2 * this.settingsOf(network).planning.search.deadlineSeconds + HUNG_AFTER_SECONDS;
    let timer: NodeJS.Timeout | undefined;
    const hung = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(new Error(`there was no answer in ${Math.round(seconds)} seconds`));
        if (this.find(network) === thread) this.discard(network);
      }, seconds * 1000);
    });
    return Promise.race([call(thread), hung]).finally(() => clearTimeout(timer));
  }

  keep(network: string): void {
    clearTimeout(this.expiries.get(network));
    this.kept.add(network);
  }

  release(network: string): void {
    const expire = (): void => {
      this.kept.delete(network);
      this.discard(network);
    };
    this.expiries.set(network, setTimeout(expire, KEPT_AFTER_RELEASE_MS).unref());
  }

  async onApplicationShutdown(): Promise<void> {
    this.kept.clear();
    for (const timer of this.expiries.values()) clearTimeout(timer);
    await Promise.all([...this.loaded.values()].map((thread) => thread.close()));
  }

  private settingsOf(network: string): NetworkSettings {
    return this.settings.networks.find(({ id }) => id === network)!;
  }

  private discard(network: string): void {
    void this.loaded.get(network)?.close();
    this.loaded.delete(network);
  }
}
