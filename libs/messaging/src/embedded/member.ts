import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { Ownership } from '../ownership.js';
import { partitionOwners, shareNetworks } from '../partitions.js';
import {
  Interrupted,
  type Group,
  type Member,
  type OwnershipListener,
  type RecordSink,
  type StoredRecord,
} from '../transport.js';
import { EmbeddedReader } from './reader.js';
import { isTransient, PARTITIONS, type Store } from './store.js';

const LOOK_MS = 250;
const HEARTBEAT_MS = 5000;
/** For a process that hangs, or whose death cannot be seen from here. */
const SESSION_MS = 30_000;

interface MemberRow {
  id: string;
  host: string;
  pid: number;
  seen: number;
  networks: string;
}

function isGone({ host, pid, seen }: MemberRow): boolean {
  if (Date.now() - seen > SESSION_MS) return true;
  try {
    if (host === hostname()) process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** A member of a group on the embedded log. Its row lists its networks, and it takes none that another row lists. */
export class EmbeddedMember extends EmbeddedReader implements Member {
  private readonly id = randomUUID();
  private readonly ownership: Ownership;
  private readonly timer = setInterval(() => this.lookAround(), LOOK_MS).unref();
  private target: readonly string[] = [];
  private partitions = new Set<number>();
  private positions = new Map<string, number>();
  private isStale = true;

  constructor(
    store: Store,
    private readonly group: Group,
    sink: RecordSink & OwnershipListener,
    onStopped: () => void,
  ) {
    super(store, group.topics, sink, onStopped);
    this.ownership = new Ownership(sink);
  }

  settled(): Promise<void> {
    return Promise.resolve(this.lookAround());
  }

  override async stop(): Promise<void> {
    if (this.isStopped) return super.stop();
    clearInterval(this.timer);
    await super.stop();
    await this.ownership.set([]);
    this.store.run('DELETE FROM members WHERE id = ?', this.id);
  }

  /** Changes hands between deliveries: gives networks up, then takes those that others have given up. */
  protected override async prepare(): Promise<void> {
    if (!this.isStale) return;
    this.isStale = false;
    await this.ownership.set(this.ownership.networks.filter((network) => this.target.includes(network)));
    const held = this.store.transaction(() => this.claim());
    const byPartition = partitionOwners(
      new Map(this.group.networks.map((id) => [id, held.includes(id) ? this.id : ''])),
      PARTITIONS,
    );
    this.partitions = new Set([...byPartition.keys()].filter((partition) => byPartition[partition] === this.id));
    if (held.length === this.ownership.networks.length) return;
    const rows = this.store.query<{ place: string; next: number }>(
      "SELECT topic || '/' || part AS place, next FROM positions WHERE grp = ?",
      this.group.name,
    );
    this.positions = new Map(rows.map(({ place, next }) => [place, next]));
    this.cursor = 0;
    await this.ownership.set(held);
  }

  protected override async deliver(records: readonly StoredRecord[]): Promise<void> {
    const { topic, partition } = records[0];
    const unread = records.filter(({ offset }) => offset >= (this.positions.get(`${topic}/${partition}`) ?? 0));
    if (!this.partitions.has(partition) || unread.length === 0) return;
    const next = await this.sink.onRecords(unread);
    if (!this.partitions.has(partition)) throw new Interrupted('The partition has another owner');
    try {
      this.store.run('INSERT OR REPLACE INTO positions VALUES (?, ?, ?, ?)', this.group.name, topic, partition, next);
    } catch (error) {
      // A position that cannot be stored only means that a successor may get the records again.
      if (!isTransient(error)) throw error;
    }
  }

  private members(): MemberRow[] {
    return this.store.query<MemberRow>('SELECT * FROM members WHERE grp = ?', this.group.name);
  }

  private fairShare(others: readonly MemberRow[]): string[] {
    const holdings = new Map(others.map(({ id, networks }) => [id, JSON.parse(networks) as readonly string[]]));
    const owners = shareNetworks(holdings.set(this.id, this.ownership.networks), this.group.networks, [PARTITIONS]);
    return this.group.networks.filter((network) => owners.get(network) === this.id);
  }

  private claim(): string[] {
    for (const { id } of this.members().filter(isGone)) this.store.run('DELETE FROM members WHERE id = ?', id);
    const others = this.members().filter(({ id }) => id !== this.id);
    const taken = others.flatMap(({ networks }) => JSON.parse(networks) as string[]);
    const free = this.fairShare(others).filter((network) => !taken.includes(network));
    const held = [...new Set([...this.ownership.networks, ...free])];
    this.target = held;
    const row = [this.id, this.group.name, hostname(), process.pid, Date.now(), JSON.stringify(held)];
    this.store.run('INSERT OR REPLACE INTO members VALUES (?, ?, ?, ?, ?, ?)', ...row);
    return held;
  }

  private lookAround(): void {
    if (this.isStopped) return;
    try {
      const members = this.members();
      const self = members.find(({ id }) => id === this.id);
      if (!self) return this.startAfresh();
      if (Date.now() - self.seen > HEARTBEAT_MS) this.store.run('UPDATE members SET seen = ? WHERE id = ?', Date.now(), this.id);
      this.target = this.fairShare(members.filter((member) => member !== self && !isGone(member)));
      const held = this.ownership.networks;
      if (this.target.length !== held.length || this.target.some((network) => !held.includes(network))) this.isStale = true;
    } catch (error) {
      if (!isTransient(error)) this.sink.onFailure(error as Error);
    }
  }

  /** Another member took this one for dead, and may have its networks. */
  private startAfresh(): void {
    this.partitions.clear();
    this.isStale = true;
    this.ownership.set([]).catch((error: Error) => this.sink.onFailure(error));
  }
}
