/**
 * Numbers on snapshots. A write that times out is sent again, but the first attempt may still be on its way, and can be
 * stored after later ones. Kafka's idempotent producer does not prevent this across connections or owners.
 */
import { isCompacted } from '#events';
import { slotOf, type Headers, type NewRecord, type StoredRecord } from './transport.js';

const HEADER = 'stopgap-serial';

/** `epoch` is one owner's lease on a network, and `count` rises within it. */
export interface Serial {
  readonly epoch: number;
  readonly count: number;
}

export function withSerial(headers: Headers | undefined, { epoch, count }: Serial): Headers {
  return { ...headers, [HEADER]: `${epoch}.${count}` };
}

/** Records of release 0.1.0 and of other producers have none. */
export function serialOf({ headers }: { headers?: NewRecord['headers'] }): Serial | undefined {
  const match = /^(\d{1,15})\.(\d{1,15})$/.exec(headers?.[HEADER] ?? '');
  return match ? { epoch: Number(match[1]), count: Number(match[2]) } : undefined;
}

export const compareSerials = (a: Serial, b: Serial): number => a.epoch - b.epoch || a.count - b.count;

/**
 * Whether a record was written before another of its key. Only the owner of a compacted topic reads its predecessor's
 * epoch, so elsewhere epochs are no guide to order.
 */
export function isBehind(record: StoredRecord, other: Serial | undefined): boolean {
  const serial = serialOf(record);
  if (!serial || !other) return false;
  return compareSerials(serial, other) < 0 && (serial.epoch === other.epoch || isCompacted(record.topic));
}

/** What one reader has seen, so that it never goes back. */
export class Progress {
  private readonly latest = new Map<string, Serial>();

  constructor(private readonly onEpoch: (epoch: number) => void) {}

  /** The latest record passes again, because a group delivers it again after an interruption. */
  admits(record: StoredRecord): boolean {
    const serial = serialOf(record);
    if (!serial) return true;
    const slot = slotOf(record);
    if (isBehind(record, this.latest.get(slot))) return false;
    this.latest.set(slot, serial);
    this.onEpoch(serial.epoch);
    return true;
  }
}
