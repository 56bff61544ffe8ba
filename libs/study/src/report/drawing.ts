export type Pixel = readonly [x: number, y: number];

/** A tenth of a pixel is as fine as a drawing needs, and keeps the page small. */
export const rounded = (pixels: number): number => Math.round(pixels * 10) / 10;

/** The `d` of a line through these pixels. */
export function pathThrough(pixels: readonly Pixel[]): string {
  return pixels.map(([x, y], i) => `${i === 0 ? 'M' : 'L'}${rounded(x)} ${rounded(y)}`).join('');
}
