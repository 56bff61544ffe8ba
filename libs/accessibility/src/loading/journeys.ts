/** Each party's journey for now. A leg is two calls, numbered through all runs, and so the hops from the first up to the second. */
export class Journeys {
  readonly seconds: Int32Array;
  /** By party, where its pairs of calls begin and end in `calls`. */
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  calls: Uint32Array;
  private used = 0;

  constructor(count: number) {
    this.seconds = new Int32Array(count);
    this.starts = new Uint32Array(count);
    this.ends = new Uint32Array(count);
    this.calls = new Uint32Array(count * 4);
  }

  /** Takes the legs that lie from `first` up to `end` in `words`, with the last leg first. */
  set(party: number, seconds: number, words: Uint32Array, first: number, end: number): void {
    if (this.used + end - first > this.calls.length) {
      const larger = new Uint32Array((this.used + end - first) * 2);
      larger.set(this.calls);
      this.calls = larger;
    }
    this.seconds[party] = seconds;
    this.starts[party] = this.used;
    for (let word = end - 2; word >= first; word -= 2) {
      this.calls[this.used++] = words[word];
      this.calls[this.used++] = words[word + 1];
    }
    this.ends[party] = this.used;
  }
}
