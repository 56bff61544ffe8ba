import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { DetectorModule } from '#apps/detector';
import { PlannerModule } from '#apps/planner';
import { settingsSchema } from '#settings';
import { System } from '#system';
import { findBroker } from '#testing/kafka';
import { scratchDir, TestProcess } from '#testing/processes';
import { projectRoot } from '#testing/shared';
import { generateTown, writeTown } from '#town';

const startBroker = await findBroker();
const page = readFileSync(join(projectRoot, 'docs', 'reference', 'nest.md'), 'utf8');

/** Compiles the manual's example under strict types, in a folder that has only the packages which the page names. */
async function buildExample() {
  const cwd = scratchDir();
  const packages = [.../^Install (.*?)\. /m.exec(page)[1].matchAll(/`(.+?)`/g)].map(([, name]) => name);
  for (const name of [...packages, '@types/node']) {
    const link = join(cwd, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(projectRoot, 'node_modules', name), link, 'junction');
  }
  writeFileSync(join(cwd, 'main.mts'), /```ts\n(.*?)```/s.exec(page)[1]);
  const flags = '--strict --skipLibCheck --experimentalDecorators --emitDecoratorMetadata --module nodenext --types node';
  const tsc = join(projectRoot, 'node_modules', 'typescript', 'bin', 'tsc');
  const compiler = new TestProcess(process.execPath, [tsc, ...flags.split(' '), 'main.mts'], { cwd });
  expect(await compiler.exited, compiler.stdout).toBe(0);
  return cwd;
}

it.skipIf(!startBroker)(
  'the manual’s stock Nest microservice sends an alert, and receives the notifications and the orders',
  async () => {
    const [broker, cwd] = await Promise.all([startBroker(), buildExample()]);
    onTestFinished(() => broker.stop());
    const { inputs } = await writeTown(generateTown({ scale: 0.3 }), scratchDir());
    const settings = settingsSchema.parse({
      networks: [{ id: 'town', inputs, planning: { threads: 1, search: { effort: 0.02 } } }],
      kafka: { brokers: [broker.address], partitions: 1 },
      clock: { start: '2026-09-15T08:00:00+02:00', speed: 0 },
      service: { logLevel: 'error' },
      dataDir: scratchDir(),
    });
    const system = new System([DetectorModule, PlannerModule], settings);
    onTestFinished(() => system.stop());
    await system.start();
    const written = { notifications: [], orders: [], 'dead-letters': [] };
    for (const [topic, events] of Object.entries(written)) system.observe(topic, (event) => events.push(event));

    const example = new TestProcess(process.execPath, ['main.mjs'], { cwd, env: { KAFKA_BROKER: broker.address } });
    onTestFinished(() => example.stop('SIGKILL'));
    await example.waitFor(/^plan-published: The plan is out/m, 200_000);
    await system.idle();

    const { orders } = written.orders.at(-1);
    expect(orders.length).toBeGreaterThan(0);
    expect(written.notifications.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['outage-opened', 'plan-published']));
    const lines = [
      ...written.notifications.map(({ kind, message }) => `${kind}: ${message}`),
      ...orders.map(({ bus, sentence }) => `Call ${bus}: ${sentence}`),
    ];
    await expect.poll(() => example.stdout.split('\n'), { timeout: 60_000 }).toEqual(expect.arrayContaining(lines));
    expect(written['dead-letters']).toEqual([]);
  },
  400_000,
);
