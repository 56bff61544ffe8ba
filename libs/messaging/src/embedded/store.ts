import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'libsql';
import { topics, type Topic, type TopicName } from '#events';
import { InputError } from '#files';
import { partitionOf } from '../partitions.js';
import type { Headers, NewRecord, StoredRecord } from '../transport.js';

/** Part of the stored format: it decides which partition a network's offsets are kept under. */
export const PARTITIONS = 64;
const FORMAT = 1;

/** Replaced snapshots stay for a few writes, so that a reader that is keeping up sees each of them. */
const SNAPSHOTS_KEPT = 4;
const READ_LIMIT = 64;

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS records (
    seq INTEGER PRIMARY KEY AUTOINCREMENT, topic TEXT, part INTEGER, key TEXT, written INTEGER, bytes INTEGER, headers TEXT, value BLOB);
  CREATE INDEX IF NOT EXISTS records_by_key ON records (topic, key, seq);
  CREATE TABLE IF NOT EXISTS positions (grp TEXT, topic TEXT, part INTEGER, next INTEGER, PRIMARY KEY (grp, topic, part));
  CREATE TABLE IF NOT EXISTS members (id TEXT PRIMARY KEY, grp TEXT, host TEXT, pid INTEGER, seen INTEGER, networks TEXT);
  PRAGMA user_version = ${FORMAT};`;

interface Row {
  seq: number;
  topic: TopicName;
  part: number;
  key: string;
  written: number;
  headers: string;
  value: ArrayBuffer | null;
  isDeletion: 0 | 1;
}

/** The file is locked, or its disk is full. */
export function isTransient(error: unknown): boolean {
  return /^SQLITE_(BUSY|LOCKED|FULL)/.test((error as { code?: string }).code ?? '');
}

/** The embedded log's file. Several processes on one machine may have it open. */
export class Store {
  private readonly database: Database.Database;
  private readonly statements = new Map<string, Database.Statement>();
  private readonly bytesSinceTrim = new Map<TopicName, number>();

  constructor(
    path: string,
    private readonly maxTopicBytes: number,
  ) {
    try {
      if (path !== ':memory:') mkdirSync(dirname(path), { recursive: true });
      this.database = new Database(path);
      this.database.exec('PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 16777216');
      const [{ user_version: format }] = this.query<{ user_version: number }>('PRAGMA user_version');
      if (format > FORMAT) throw new Error('a later version of Stopgap wrote it');
      if (format < FORMAT) this.transaction(() => this.database.exec(SCHEMA));
    } catch (error) {
      throw new InputError(
        `${path}: the embedded log cannot be opened: ${(error as Error).message}. Set dataDir to another folder.`,
      );
    }
  }

  query<Result>(sql: string, ...parameters: unknown[]): Result[] {
    return this.prepare(sql).all(parameters) as Result[];
  }

  /**
   * libsql does not reset a prepared statement that finds the file locked, and no later transaction can commit while one is
   * left so. The lock is therefore always taken first, by a BEGIN that is not prepared.
   */
  run(sql: string, ...parameters: unknown[]): void {
    if (this.database.inTransaction) this.prepare(sql).run(parameters);
    else this.transaction(() => this.prepare(sql).run(parameters));
  }

  transaction<Result>(work: () => Result): Result {
    this.database.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.database.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
      throw error;
    }
  }

  append(topic: TopicName, records: readonly NewRecord[]): void {
    const { keeps }: Topic = topics[topic];
    this.transaction(() => {
      let written = 0;
      for (const { key, value, headers } of records) {
        const bytes = (value?.length ?? 0) + 100;
        const row = [topic, partitionOf(key, PARTITIONS), key, Date.now(), bytes, JSON.stringify(headers), value];
        if (value || keeps !== 'latest') this.run('INSERT INTO records VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)', ...row);
        if (keeps === 'latest') this.compact(topic, key, value ? SNAPSHOTS_KEPT : 0);
        written += bytes;
      }
      if (keeps !== 'latest') this.trim(topic, keeps.hours, written);
    });
  }

  /** The offset that the next record will get. Offsets count across all topics. */
  end(): number {
    return this.query<{ last: number }>('SELECT coalesce(max(seq), 0) AS last FROM records')[0].last + 1;
  }

  read(names: readonly TopicName[], from: number): StoredRecord[] {
    const sql = `SELECT *, value IS NULL AS isDeletion FROM records NOT INDEXED WHERE seq >= ? AND topic IN (SELECT value FROM json_each(?)) ORDER BY seq LIMIT ${READ_LIMIT}`;
    return this.query<Row>(sql, from, JSON.stringify(names)).map((row) => ({
      topic: row.topic,
      partition: row.part,
      offset: row.seq,
      key: row.key,
      writtenAtMs: row.written,
      headers: JSON.parse(row.headers) as Headers,
      value: row.isDeletion ? null : Buffer.from(row.value ?? new ArrayBuffer(0)),
    }));
  }

  count(names: readonly TopicName[], from: number): number {
    const sql = 'SELECT count(*) AS n FROM records NOT INDEXED WHERE seq >= ? AND topic IN (SELECT value FROM json_each(?))';
    return this.query<{ n: number }>(sql, from, JSON.stringify(names))[0].n;
  }

  close(): void {
    this.database.close();
  }

  private prepare(sql: string): Database.Statement {
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private compact(topic: TopicName, key: string, kept: number): void {
    const replaced = 'SELECT seq FROM records WHERE topic = ? AND key = ? ORDER BY seq DESC LIMIT -1 OFFSET ?';
    this.run(`DELETE FROM records WHERE seq IN (${replaced})`, topic, key, kept);
  }

  /** Drops what is too old, then the oldest of what passes the size limit. It runs after each twentieth of that limit. */
  private trim(topic: TopicName, hours: number, written: number): void {
    const pending = (this.bytesSinceTrim.get(topic) ?? Infinity) + written;
    const isDue = pending >= Math.min(this.maxTopicBytes / 20, hours * 10_000);
    this.bytesSinceTrim.set(topic, isDue ? 0 : pending);
    if (!isDue) return;
    const newerBytes = 'SELECT seq, written, sum(bytes) OVER (ORDER BY seq DESC) - bytes AS newer FROM records WHERE topic = ?';
    const expired = `SELECT seq FROM (${newerBytes}) WHERE newer > ? OR written < ?`;
    this.run(`DELETE FROM records WHERE seq IN (${expired})`, topic, this.maxTopicBytes, Date.now() - hours * 3_600_000);
  }
}
