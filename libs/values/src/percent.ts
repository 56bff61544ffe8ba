/** With one decimal below 10%. */
export function percent(share: number): string {
  return `${Math.abs(share) < 0.0995 ? (100 * share).toFixed(1) : Math.round(100 * share)}%`;
}
