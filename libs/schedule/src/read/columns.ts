import type { Lists } from '../data.js';

/** A list of whole numbers that grows, at four bytes each. */
export class IntList {
  length = 0;
  /** Valid up to `length`, and until the next push. */
  values = new Int32Array(256);

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  finish(): Int32Array {
    return this.values.slice(0, this.length);
  }
}

export class ListsBuilder {
  private readonly offsets = new IntList();
  private readonly values = new IntList();
  private readonly byHash = new Map<number, number[]>();

  constructor() {
    this.offsets.push(0);
  }

  /** Returns the position of the new list. */
  add(list: readonly number[]): number {
    for (const value of list) this.values.push(value);
    this.offsets.push(this.values.length);
    return this.offsets.length - 2;
  }

  /** Like `add`, but gives the position of an equal list where one was shared before. */
  share(list: readonly number[]): number {
    let hash = list.length;
    for (const value of list) hash = Math.imul(hash ^ (hash >>> 15) ^ value, 0x01000193);
    const alike = this.byHash.get(hash) ?? [];
    const found = alike.find((position) => this.holds(position, list));
    if (found !== undefined) return found;
    const position = this.add(list);
    this.byHash.set(hash, [...alike, position]);
    return position;
  }

  finish(): Lists {
    return { offsets: this.offsets.finish(), values: this.values.finish() };
  }

  private holds(position: number, list: readonly number[]): boolean {
    const from = this.offsets.values[position];
    return (
      this.offsets.values[position + 1] - from === list.length && list.every((value, i) => this.values.values[from + i] === value)
    );
  }
}

/** Numbers texts in the order in which they are first seen, after the blank one. */
export class Labels {
  readonly texts = [''];
  private readonly positions = new Map<string, number>();

  positionOf(text: string): number {
    if (text === '') return 0;
    let position = this.positions.get(text);
    if (position === undefined) this.positions.set(text, (position = this.texts.push(text) - 1));
    return position;
  }
}

/** The rows of each group, in the order of `sequences` and else of the file. A counting sort, since a table may be in any order. */
export function groupRows(groups: IntList, groupCount: number, sequences: IntList): Lists {
  const offsets = new Int32Array(groupCount + 1);
  for (let row = 0; row < groups.length; row++) offsets[groups.values[row] + 1]++;
  for (let group = 0; group < groupCount; group++) offsets[group + 1] += offsets[group];
  const next = offsets.slice();
  const values = new Int32Array(groups.length);
  for (let row = 0; row < groups.length; row++) values[next[groups.values[row]]++] = row;
  const order = sequences.values;
  for (let group = 0; group < groupCount; group++) {
    const rows = values.subarray(offsets[group], offsets[group + 1]);
    if (rows.some((row, i) => i > 0 && order[row] < order[rows[i - 1]])) rows.sort((a, b) => order[a] - order[b] || a - b);
  }
  return { offsets, values };
}
