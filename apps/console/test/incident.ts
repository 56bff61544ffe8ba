import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import type { Plan, TopicName } from '#events';
import { feedPaths } from '#publishing';
import { loadTimetable } from '#schedule';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { decodeFeed } from '#testing/deployment';
import { freePort, scratchDir } from '#testing/processes';
import { HOUR, MINUTE } from '#time';
import { generateTown, SimulatedFleet, writeTown } from '#town';

const START = Date.parse('2026-09-15T08:00:00+02:00') / 1000;

/** A small town's agency, with its alerts and its buses, and Stopgap's services in a process beside it. */
export async function startIncident() {
  const town = await writeTown(generateTown({ scale: 0.3 }), scratchDir());
  const fleet = new SimulatedFleet(await loadTimetable(town.inputs.gtfs));
  const ports = { publisher: await freePort(), console: await freePort() };
  const network = {
    id: 'town',
    inputs: town.inputs,
    alerts: { emptyFeedGraceSeconds: 0 },
    planning: { threads: 1, limits: { extraBuses: 1, busesTold: 10 }, search: { effort: 0.02 } },
    publishing: { waitForAcceptance: true, horizonMinutes: 600 },
  };
  const http = { publisher: { port: ports.publisher }, console: { port: ports.console } };
  const settings = { networks: [network], dataDir: scratchDir(), http, service: { logLevel: 'error' } };

  let child: ChildProcess;
  let exited: Promise<unknown>;
  const reply = async () => {
    const died = exited.then(() => Promise.reject(new Error('The services exited')));
    const [{ plan }] = await Promise.race([once(child, 'message'), died]);
    fleet.follow((incident.plan = plan));
  };
  const ask = (request: { time?: number; topic?: TopicName; bytes?: Uint8Array }) => {
    child.send({ ...request, key: network.id });
    return reply();
  };

  const incident = {
    town,
    fleet,
    now: START,
    /** The plan in force when the services last had nothing left to do. */
    plan: null as Plan | null,
    consoleUrl: `http://127.0.0.1:${ports.console}`,
    async start() {
      const input = JSON.stringify({ settings, now: incident.now });
      child = fork(new URL('stepped-services.mjs', import.meta.url), [input], { execArgv: [], serialization: 'advanced' });
      exited = once(child, 'exit');
      await reply();
      await ask({ topic: 'vehicles', bytes: fleet.feedAt(incident.now) });
    },
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
    /** Waits until the services have done all that there is to do. */
    settle: () => ask({}),
    /** The buses drive on for a minute, and report. */
    passMinute() {
      incident.now += MINUTE;
      return ask({ time: incident.now, topic: 'vehicles', bytes: fleet.feedAt(incident.now) });
    },
    /** Sends the agency's whole feed of alerts. With no stations, the line is open. */
    close(stations: readonly { id: string }[]) {
      const selectors = stations.map(({ id }) => `${town.railRouteId}/${id}`);
      const entities = stations.length > 0 ? [alert(selectors, { periods: [[START, START + 3 * HOUR]] })] : [];
      return ask({ topic: 'alerts', bytes: asProtobuf(feedOf(entities, { timestamp: incident.now })) });
    },
    async busTripsInFeed() {
      const response = await fetch(`http://127.0.0.1:${ports.publisher}${feedPaths.tripUpdates(network.id, 'gtfs')}`);
      const updates = decodeFeed(new Uint8Array(await response.arrayBuffer())).entities.map(({ tripUpdate }) => tripUpdate);
      return updates.filter((update) => update && update.trip.routeId !== town.railRouteId);
    },
  };
  onTestFinished(() => incident.kill());
  await incident.start();
  return incident;
}

export type Incident = Awaited<ReturnType<typeof startIncident>>;
