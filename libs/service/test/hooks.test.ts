import { Injectable, Module, Scope } from '@nestjs/common';
import { ClientProxy } from '@nestjs/microservices';
import { expect, it } from 'vitest';
import { TopicClient } from '#service';
import { startTestSystem } from '#testing/system';
import { asOwner } from './example-services.js';

const settings = { networks: [{ id: 'a', inputs: { gtfs: ['town.zip'] } }] };
const now = 1_800_000_000;

/** A provider that notes each hook that it gets, ours and Nest's. */
function recorder(calls: string[]) {
  @Injectable()
  class Recorder {}
  const hooks = [
    'onModuleInit',
    'onNetworkAssigned',
    'onCaughtUp',
    'onModuleDestroy',
    'onNetworkRevoked',
    'onApplicationShutdown',
  ];
  for (const hook of hooks) Recorder.prototype[hook] = () => void calls.push(hook);
  return { Recorder, hooks };
}

function serviceWith(providers) {
  @Module({ providers })
  class FeatureModule {}
  @Module({ imports: [asOwner, FeatureModule] })
  class ExampleModule {}
  return ExampleModule;
}

it.each(
  Object.entries({
    'a class': (Recorder) => [Recorder],
    useClass: (Recorder) => [{ provide: 'token', useClass: Recorder }],
    useFactory: (Recorder) => [{ provide: 'token', useFactory: async () => new Recorder() }],
    useValue: (Recorder) => [{ provide: 'token', useValue: new Recorder() }],
    'useExisting beside its class': (Recorder) => [Recorder, { provide: 'token', useExisting: Recorder }],
  }),
)('a provider given as %s gets each hook once, in order', async (_, provide) => {
  const calls = [];
  const { Recorder, hooks } = recorder(calls);
  const { system } = await startTestSystem([serviceWith(provide(Recorder))], settings, { now });
  await system.stop();
  expect(calls).toEqual(hooks);
});

it('a provider that is made for each request gets no hook', async () => {
  const calls = [];
  const providers = [{ provide: 'token', useClass: recorder(calls).Recorder, scope: Scope.REQUEST }];
  await startTestSystem([serviceWith(providers)], settings, { now });
  expect(calls).toEqual([]);
});

it('a heartbeat holds what every provider has to say', async () => {
  const providers = ['One.', 'Two.'].map((detail) => ({ provide: detail, useValue: { describeHealth: () => ({ detail }) } }));
  const { last } = await startTestSystem([serviceWith(providers)], settings, { now });
  expect(last('health')).toMatchObject({ status: 'ready', detail: 'One. Two.' });
});

it('the client sends an event that nobody subscribes to, as any ClientProxy does', async () => {
  const { system, events } = await startTestSystem([serviceWith([])], settings, { now });
  const client = system.get('detector', TopicClient);
  expect(client).toBeInstanceOf(ClientProxy);
  client.emit('alerts', { key: 'a', value: Buffer.from('alert') });
  await expect.poll(() => events('alerts').map(String), { timeout: 20_000 }).toEqual(['alert']);
});
