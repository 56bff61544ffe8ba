import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import type { Plan, TopicName } from '#events';
import { feedPaths } from '#publishing';
import { loadTimetable } from '#schedule';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { decodeFeed } from '#testing/deployment';
import { freePort, scratchDir } from '#testing/processes';
import { at, FEED, near } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';
import { HOUR, MINUTE } from '#time';
import { SimulatedFleet } from '#town';

const START = at('08:00');

/** The rail lines are too far apart for one route to serve both, and so busy that every bus is worth a call. */
const LINES = `
  rail R every 5:  A 0, B 3, C 6, D 9, E 12, F 15, N 18
  rail S every 5:  P 0, Q 3, T 6, U 9
  bus  1 every 5:  B 0, G 8, H 16
  bus  2 every 5:  E 0, J 8, K 16
  bus  3 every 5:  P 0, L 8, M 16
`;
const PLACES = { P: near('A', 9000, 'south') };
const RIDERS = { 'A N': 3000, 'N A': 3000, 'P U': 2000, 'U P': 2000 };
const isRail = (routeId: string) => ['R', 'S'].includes(routeId);

/** A small town's agency, with its alerts and its buses, and Stopgap's services in a process beside it. */
export async function startIncident() {
  const inputs = writeInputs(LINES, PLACES, { riders: RIDERS });
  const fleet = new SimulatedFleet(await loadTimetable(inputs.gtfs));
  const ports = { publisher: await freePort(), console: await freePort() };
  const network = {
    id: 'town',
    inputs,
    alerts: { emptyFeedGraceSeconds: 0 },
    planning: { threads: 1, bus: { capacity: 40 }, limits: { extraBuses: 1, busesTold: 7 }, search: { effort: 0.02 } },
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
    /** Sends the agency's whole feed of alerts. Each closure is a line and its closed stations, as in `R C D`. */
    close(...closures: string[]) {
      const entities = closures.map((closure) => {
        const [line, ...stations] = closure.split(' ');
        const selectors = stations.map((station) => `${line}/${station}`);
        return alert(selectors, { id: line, periods: [[START, START + 3 * HOUR]] });
      });
      return ask({ topic: 'alerts', bytes: asProtobuf(feedOf(entities, { timestamp: incident.now })) });
    },
    async busTripsInFeed() {
      const response = await fetch(`http://127.0.0.1:${ports.publisher}${feedPaths.tripUpdates(network.id, FEED)}`);
      const updates = decodeFeed(new Uint8Array(await response.arrayBuffer())).entities.map(({ tripUpdate }) => tripUpdate);
      return updates.filter((update) => update && !isRail(update.trip.routeId));
    },
  };
  onTestFinished(() => incident.kill());
  await incident.start();
  return incident;
}

export type Incident = Awaited<ReturnType<typeof startIncident>>;
