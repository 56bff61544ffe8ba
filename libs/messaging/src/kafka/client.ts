import { readFileSync } from 'node:fs';
import { createSecureContext, type ConnectionOptions } from 'node:tls';
import kafkajs, { type Kafka, type KafkaConfig, type SASLOptions } from 'kafkajs';
import { InputError } from '#files';
import type { KafkaSettings } from '#settings';
import type { TransportLogger } from '../transport.js';

function tlsOptions(tls: KafkaSettings['tls']): boolean | ConnectionOptions {
  if (typeof tls === 'boolean') return tls;
  try {
    const [ca, cert, key] = [tls.ca, tls.cert, tls.key].map((path) => (path === undefined ? undefined : readFileSync(path)));
    return { secureContext: createSecureContext({ ca, cert, key, passphrase: tls.passphrase }) };
  } catch (error) {
    throw new InputError(`kafka.tls: the certificates cannot be loaded: ${(error as Error).message}. Give files in PEM format.`);
  }
}

/** kafkajs gives up soon, because the callers retry for as long as it takes, each time with a fresh client. */
export function clientFactory(settings: KafkaSettings, logger?: TransportLogger): () => Kafka {
  const config: KafkaConfig = {
    clientId: 'stopgap',
    brokers: settings.brokers,
    sasl: settings.sasl as SASLOptions | undefined,
    connectionTimeout: 5000,
    requestTimeout: 15_000,
    retry: { retries: 4, initialRetryTime: 100, maxRetryTime: 1000, factor: 0.2, multiplier: 2 },
    logLevel: kafkajs.logLevel.WARN,
    logCreator:
      () =>
      ({ namespace, log }) =>
        logger?.debug({ from: `kafkajs ${namespace}`, cause: String(log.error ?? '') }, log.message),
  };
  let ssl = tlsOptions(settings.tls);
  return () => {
    // Certificates are renewed in place, and may be half written just now.
    try {
      ssl = tlsOptions(settings.tls);
    } catch (error) {
      logger?.warn({ cause: (error as Error).message }, 'Using the certificates as they were last read');
    }
    return new kafkajs.Kafka({ ...config, ssl });
  };
}

interface Connectable {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

/** A client that connects on first use, and is replaced after any failure. */
export class Connection<Client extends Connectable> {
  private current?: { client: Client; connected: Promise<void> };

  constructor(private readonly create: () => Client) {}

  async use<Result>(call: (client: Client) => Promise<Result>): Promise<Result> {
    const current = (this.current ??= this.open());
    try {
      await current.connected;
      return await call(current.client);
    } catch (error) {
      if (this.current === current) void this.close();
      // kafkajs trips over its own cleared metadata when a connection closes under a call.
      throw error instanceof TypeError ? new kafkajs.KafkaJSError(error.message) : error;
    }
  }

  async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    await current?.connected.catch(() => undefined);
    await current?.client.disconnect().catch(() => undefined);
  }

  private open(): { client: Client; connected: Promise<void> } {
    const client = this.create();
    return { client, connected: client.connect() };
  }
}
