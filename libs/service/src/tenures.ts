import { networkOfKey, type TopicName } from '#events';
import { withSerial, type AppendOptions, type Member, type NewMessage } from '#messaging';

/** The time for which one process holds one network. */
export class Tenure {
  readonly ending = new AbortController();
  /** By topic and key: the snapshot that the owner last wrote, or took over. */
  private readonly snapshots = new Map<string, NewMessage>();
  private count = 0;

  /** `epoch` is asked at each write. */
  constructor(readonly epoch: () => number) {}

  /** Gives the message with the next serial number. */
  number(topic: TopicName, { key, value, headers }: NewMessage): NewMessage {
    return this.keep(topic, { key, value, headers: withSerial(headers, { epoch: this.epoch(), count: ++this.count }) });
  }

  keep(topic: TopicName, message: NewMessage): NewMessage {
    this.snapshots.set(`${topic}/${message.key}`, message);
    return message;
  }

  latest(topic: TopicName, key: string): NewMessage | undefined {
    return this.snapshots.get(`${topic}/${key}`);
  }
}

/** The networks that a service holds. Losing one stops the writes about it, so that they cannot undo the next owner's. */
export class Tenures {
  member?: Member;
  private readonly current = new Map<string, Tenure>();

  begin(network: string, epoch: () => number): Tenure {
    const tenure = new Tenure(epoch);
    this.current.set(network, tenure);
    return tenure;
  }

  end(network: string): void {
    this.current.get(network)?.ending.abort();
    this.current.delete(network);
  }

  has(network: string): boolean {
    return this.current.has(network);
  }

  /** The tenure of the network that a message's key is about. */
  find(key: string): Tenure | undefined {
    return this.current.get(networkOfKey(key));
  }

  fence(key: string): AppendOptions {
    return { signal: this.find(key)?.ending.signal ?? AbortSignal.abort(), gate: async () => this.member?.settled() };
  }
}
