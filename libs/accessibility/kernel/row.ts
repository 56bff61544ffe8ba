export const LANES: u32 = 32;
export const ROW_BYTES: u32 = 64;
/** Sums saturate here, so no time ever wraps round. */
export const NEVER: u16 = 0xffff;

/** One time in seconds for each of a block's 32 origins: four vectors, one cache line. */
@unmanaged
export class Row {
  a: v128;
  b: v128;
  c: v128;
  d: v128;

  @inline static at(rows: usize, index: u32): Row {
    return changetype<Row>(rows + index * ROW_BYTES);
  }

  @inline lane(lane: u32): u16 {
    return load<u16>(changetype<usize>(this) + lane * 2);
  }

  @inline setLane(lane: u32, seconds: u32): void {
    store<u16>(changetype<usize>(this) + lane * 2, seconds);
  }

  @inline set(a: v128, b: v128, c: v128, d: v128): void {
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }

  @inline copy(from: Row): void {
    this.set(from.a, from.b, from.c, from.d);
  }

  @inline lowerTo(a: v128, b: v128, c: v128, d: v128): void {
    this.set(i16x8.min_u(this.a, a), i16x8.min_u(this.b, b), i16x8.min_u(this.c, c), i16x8.min_u(this.d, d));
  }

  /** Whether any lane of the given times is sooner than this row's. */
  @inline isBeatenBy(a: v128, b: v128, c: v128, d: v128): bool {
    const low = v128.or(i16x8.sub_sat_u(this.a, a), i16x8.sub_sat_u(this.b, b));
    return v128.any_true(v128.or(low, v128.or(i16x8.sub_sat_u(this.c, c), i16x8.sub_sat_u(this.d, d))));
  }

  /** A bit for each lane in which this row is no later than the given times. */
  @inline lanesAtMost(a: v128, b: v128, c: v128, d: v128): u32 {
    return Lanes.gather(i16x8.le_u(this.a, a), i16x8.le_u(this.b, b), i16x8.le_u(this.c, c), i16x8.le_u(this.d, d));
  }

  /** The timetable scan reads a row as 64 ranks of one byte. */
  @inline raiseRanks(a: v128, b: v128, c: v128, d: v128): void {
    this.set(i8x16.max_u(this.a, a), i8x16.max_u(this.b, b), i8x16.max_u(this.c, c), i8x16.max_u(this.d, d));
  }

  @inline ranksBelow(other: Row): u64 {
    const low: u32 = i8x16.bitmask(i8x16.lt_s(this.a, other.a)) | (i8x16.bitmask(i8x16.lt_s(this.b, other.b)) << 16);
    const high: u32 = i8x16.bitmask(i8x16.lt_s(this.c, other.c)) | (i8x16.bitmask(i8x16.lt_s(this.d, other.d)) << 16);
    return ((<u64>high) << 32) | (<u64>low);
  }
}

/** A set of lanes is a 32-bit word. */
export class Lanes {
  @inline static never(): v128 {
    return i16x8.splat(-1);
  }

  @inline static gather(a: v128, b: v128, c: v128, d: v128): u32 {
    return i8x16.bitmask(i8x16.narrow_i16x8_s(a, b)) | (i8x16.bitmask(i8x16.narrow_i16x8_s(c, d)) << 16);
  }

  /** The step of every shortest path: the sooner of `best` and `from + seconds`. */
  @inline static relax(best: v128, from: v128, seconds: v128): v128 {
    return i16x8.min_u(best, i16x8.add_sat_u(from, seconds));
  }
}
