// The built services in a process of their own, so that a test can kill them, on a clock that the test sets.
import { ConsoleModule } from '#apps/console';
import { DetectorModule } from '#apps/detector';
import { PlannerModule } from '#apps/planner';
import { PublisherModule } from '#apps/publisher';
import { settingsSchema } from '#settings';
import { System } from '#system';
import { ManualClock } from '#time';

const { settings, now } = JSON.parse(process.argv[2]);
const clock = new ManualClock(now);
const modules = [DetectorModule, PlannerModule, PublisherModule, ConsoleModule];
const system = new System(modules, settingsSchema.parse(settings), { clock, logTo: process.stderr });
let plan = null;
system.observe('plans', (event) => (plan = event.plan));
await system.start();

process.on('disconnect', () => process.exit());
process.on('message', async ({ time, topic, key, bytes }) => {
  if (time !== undefined) clock.set(time);
  if (topic) await system.publish(topic, key, bytes);
  await system.idle();
  process.send({ plan });
});
process.send({ plan });
