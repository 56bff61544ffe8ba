/** The services under load, on the embedded log and on Kafka. docs/reference/deploy.md explains the figures. Exits 1 on a miss. */
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, Option, program } from 'commander';
import { startBroker } from './broker.js';
import { measureLatency } from './latency.js';
import { measureSoak } from './soak.js';
import { measureThroughput } from './throughput.js';
import { measureVehicles } from './vehicles.js';

const PARTS = { throughput: measureThroughput, vehicles: measureVehicles, latency: measureLatency, soak: measureSoak };
const LOGS = ['embedded', 'kafka'] as const;

function wholeFrom(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function loopback(address: string): string {
  if (/^127\.0\.0\.1:\d+$/.test(address)) return address;
  throw new InvalidArgumentError('The benchmark floods its broker, so give one on this machine, as 127.0.0.1:PORT.');
}

const options = program
  .name('npm run bench:services --')
  .addOption(new Option('--only <part...>', 'what to measure').choices(Object.keys(PARTS)).default(Object.keys(PARTS)))
  .addOption(new Option('--log <log...>', 'what to run on').choices(LOGS).default(LOGS))
  .option('--broker <address>', 'a running broker; without it, Kafka is started on the local Java', loopback)
  .option('--seconds <n>', 'how long each load lasts', wholeFrom(3, 600), 60)
  .option('--days <n>', 'how many days to simulate', wholeFrom(3, 365), 30)
  .parse()
  .opts<{ only: (keyof typeof PARTS)[]; log: string[]; broker?: string; seconds: number; days: number }>();

const folder = mkdtempSync(join(tmpdir(), 'stopgap-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

console.log(`${availableParallelism()} cores, Node ${process.versions.node}, load ${loadavg()[0].toFixed(1)} at the start\n`);
console.log('| Log | Measure | Figure | Target |\n| --- | --- | --- | --- |');
let hasMissed = false;
for (const log of options.log) {
  const broker = log === 'kafka' ? (options.broker ?? (await startBroker(folder))) : undefined;
  for (const part of options.only) {
    for (const { name, value, isMet } of await PARTS[part]({ folder, broker, seconds: options.seconds, days: options.days })) {
      console.log(`| ${log} | ${name} | ${value} | ${isMet === undefined ? '' : isMet ? 'met' : 'MISSED'} |`);
      hasMissed ||= isMet === false;
    }
  }
}
// The broker would keep the process alive.
process.exit(hasMissed ? 1 : 0);
