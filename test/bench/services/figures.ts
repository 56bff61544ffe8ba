import { MEGABYTE } from '#files';

/** One row of the result. */
export interface Figure {
  readonly name: string;
  readonly value: string;
  /** Not given for a figure that has no target. */
  readonly isMet?: boolean;
}

/** By nearest rank. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)] ?? NaN;
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);
export const whole = (value: number): string => Math.round(value).toLocaleString('en');
export const megabytes = (bytes: number): string => `${(bytes / MEGABYTE).toFixed(1)} MB`;
