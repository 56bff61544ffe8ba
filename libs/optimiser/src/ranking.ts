/** The items of highest value, best first. One whose value is -Infinity is left out. */
export const bestOf = <T extends { value: number }>(some: readonly T[], count: number): T[] =>
  some
    .filter(({ value }) => value > -Infinity)
    .sort((a, b) => b.value - a.value)
    .slice(0, count);
