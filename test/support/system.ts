import type { DynamicModule, NestApplicationOptions, Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { Test, type TestingModuleBuilder } from '@nestjs/testing';
import { onTestFinished } from 'vitest';
import type { z } from 'zod';
import { topicNames, type EventOf, type ServiceName, type TopicName } from '#events';
import { settingsSchema } from '#settings';
import { System } from '#system';
import { ManualClock } from '#time';
import { scratchDir } from './processes.js';

export interface TestSystemOptions {
  now: number;
  /** The `dataDir` of an earlier system, to restart on its log or to run beside it. */
  dataDir?: string;
  /** Swaps providers, as in `(builder) => builder.overrideProvider(Threads).useValue(fake)`. */
  override?: (builder: TestingModuleBuilder) => TestingModuleBuilder;
}

/** Runs services on a fresh embedded log, free ports and a manual clock, until the test ends. */
export async function startTestSystem(
  modules: Type[],
  input: z.input<typeof settingsSchema>,
  { now, dataDir = scratchDir(), override = (builder) => builder }: TestSystemOptions,
) {
  const http = { publisher: { port: 0 }, console: { port: 0 }, ...input.http };
  const settings = settingsSchema.parse({ ...input, http, dataDir });
  const clock = new ManualClock(now);
  const logs: Record<string, unknown>[] = [];
  class TestSystem extends System {
    /** A provider or controller of one of the services. */
    get<Instance>(service: ServiceName, token: Type<Instance>): Instance {
      return this.apps.get(service)!.get(token);
    }

    protected override async createApp(root: DynamicModule, options: NestApplicationOptions): Promise<NestExpressApplication> {
      const module = await override(Test.createTestingModule({ imports: [root] })).compile();
      return module.createNestApplication(options);
    }
  }
  const system = new TestSystem(modules, settings, { clock, logTo: { write: (line) => void logs.push(JSON.parse(line)) } });
  const heard = new Map<TopicName, unknown[]>(topicNames.map((topic) => [topic, []]));
  for (const topic of topicNames) system.observe(topic, (event) => heard.get(topic)?.push(event));
  onTestFinished(() => system.stop());
  await system.start();
  await system.idle();

  /** Every event of a topic so far, oldest first. */
  const events = <Name extends TopicName>(topic: Name) => heard.get(topic) as EventOf<Name>[];
  return {
    system,
    clock,
    dataDir,
    logs,
    events,
    last: <Name extends TopicName>(topic: Name) => events(topic).at(-1),
    /** Publishes an event and waits for all that follows from it. */
    send: async <Name extends TopicName>(topic: Name, key: string, event: EventOf<Name>, headers?: Record<string, string>) => {
      await system.publish(topic, key, event, headers);
      await system.idle();
    },
    /** Sets the clock and waits for all that follows from it. */
    setTime: async (time: number) => {
      clock.set(time);
      await system.idle();
    },
  };
}
