import { Injectable } from '@nestjs/common';
import { loadNetworkTimetable } from '#inputs';
import type { Timetable } from '#schedule';
import { InputFiles, Notifier } from '#service';
import type { NetworkSettings } from '#settings';

/** Loads timetables. The last good one of a network outlasts the lease on it, since a broker's restart ends every lease. */
@Injectable()
export class Timetables {
  private readonly lastGood = new Map<string, Timetable>();

  constructor(
    private readonly inputs: InputFiles,
    private readonly notifier: Notifier,
  ) {}

  async load({ id, inputs }: NetworkSettings): Promise<Timetable> {
    const timetable = await loadNetworkTimetable(inputs, this.inputs.loadOptions(id));
    this.lastGood.set(id, timetable);
    return timetable;
  }

  async loadOrFallBack(network: NetworkSettings): Promise<Timetable> {
    try {
      return await this.load(network);
    } catch (error) {
      const lastGood = this.lastGood.get(network.id);
      if (!lastGood) throw error;
      const message = `The detector could not load the input files, and keeps the old ones. ${(error as Error).message}`;
      await this.notifier.notify({ network: network.id, kind: 'network-rejected', severity: 'error', message });
      return lastGood;
    }
  }
}
