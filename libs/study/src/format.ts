import type { Method } from '#events';

export const METHOD_NAMES: Record<Method, string> = {
  replacement: 'Replacement bus',
  pulled: 'Pulled buses',
  paper: 'Paper’s method',
  search: 'Search',
};

export function number(value: number, digits = 0, signDisplay: 'negative' | 'exceptZero' = 'negative'): string {
  return value
    .toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay })
    .replace('-', '−');
}

export const signed = (value: number, digits = 0): string => number(value, digits, 'exceptZero');
export const percent = (share: number, digits = 0): string => `${number(share * 100, digits)}%`;
export const signedPercent = (share: number, digits = 0): string => `${signed(share * 100, digits)}%`;
export const compact = (value: number): string =>
  value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 });

export function count(value: number, one: string, many = `${one}s`): string {
  return `${number(value)} ${value === 1 ? one : many}`;
}

export function extraBusesText(buses: number): string {
  return buses === 0 ? 'no extra bus' : count(buses, 'extra bus', 'extra buses');
}
