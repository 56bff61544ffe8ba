import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import type { Plan } from '#events';
import type { Deployment, Feed } from '#testing/deployment';

/** A sentence for each bus that is in two places at once, and each trip that has two buses or is both run and cancelled. */
export function doubleBookings({ id, buses }: Plan): string[] {
  const faults: string[] = [];
  const taken = new Set(buses.cancelled.map(({ tripId, start }) => `${tripId} at ${start}`));
  for (const block of buses.blocks) {
    block.duties.forEach(({ tripId, start, deadhead }, index) => {
      const before = block.duties[index - 1];
      if (before && start < before.end + deadhead) faults.push(`${id}: bus ${block.id} cannot reach ${tripId}`);
      if (taken.has(`${tripId} at ${start}`)) faults.push(`${id}: ${tripId} is booked twice`);
      taken.add(`${tripId} at ${start}`);
    });
  }
  return faults;
}

export function stepsBack(timestamps: number[]): string[] {
  return timestamps.flatMap((time, index) => (time < timestamps[index - 1] ? `from ${timestamps[index - 1]} to ${time}` : []));
}

/** Fetches a network's feed again and again until the test ends, as a journey planner would. */
export function keepFetching(deployment: Deployment, network: string, onFeed: (feed: Feed) => void): void {
  let isDone = false;
  const fetching = (async () => {
    while (!isDone) {
      const feed = await deployment.feed(network);
      if (feed) onFeed(feed);
      await sleep(feed ? 150 : 20);
    }
  })();
  onTestFinished(() => {
    isDone = true;
    return fetching;
  });
}
