// A change is worked out in the scenario's own labels. The journal keeps each row as it was, so nothing else is copied.
import { Row, ROW_BYTES } from './row';
import { claim, claimSet, IndexSet, ready, rowCount, rowIndex, SUMS_BYTES } from './workspace';

export let changedRows = changetype<IndexSet>(0);
/** Laid out as a block is. */
export let oldRows: usize = 0;
let isRecording = false;

export function claimJournal(): void {
  changedRows = claimSet(rowCount());
  oldRows = claim(rowCount() * ROW_BYTES + SUMS_BYTES);
}

export function setRecording(on: bool): void {
  isRecording = on;
}

export class Journal {
  /** Comes before every write to a row. */
  @inline static keep(row: Row): void {
    if (!isRecording) return;
    const index = rowIndex(row);
    if (changedRows.has(index)) return;
    changedRows.add(index);
    Row.at(oldRows, index).copy(row);
  }
}

export function rollBack(): void {
  for (let i: u32 = 0; i < changedRows.size; i++) {
    const index = changedRows.items.get(i);
    Row.at(ready, index).copy(Row.at(oldRows, index));
  }
}
