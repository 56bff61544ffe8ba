import { scaleLinear } from 'd3-scale';
import { markup, type Markup } from '#files';
import { pathThrough, rounded } from './drawing.js';
import { figure, legend, type Caption } from './page.js';
import { extentOf } from './shades.js';

export interface Pen {
  readonly colour: string;
  readonly dashes?: string;
  /** The outline of a mark about the origin, so that colour is never the only difference. */
  readonly marker?: string;
}

export interface Series extends Pen {
  readonly points: readonly (readonly [number, number])[];
  /** Fills down or up to zero in place of a line. */
  readonly filled?: boolean;
}

export interface Axis {
  readonly label?: string;
  readonly format: (value: number, digits: number) => string;
  /** Values that it must take in besides the series', which lets panels share a scale. */
  readonly including?: readonly number[];
}

const MARGIN = { left: 52, right: 16, top: 10, bottom: 24, label: 18 };

export function chart(
  caption: Caption,
  [width, height]: [number, number],
  axes: { x: Axis; y: Axis },
  series: readonly Series[],
): Markup {
  const floor = height - MARGIN.bottom - (axes.x.label ? MARGIN.label : 0);
  const valuesOf = (coordinate: 0 | 1): number[] => series.flatMap(({ points }) => points.map((point) => point[coordinate]));
  const x = scaleLinear(domainOf(axes.x, valuesOf(0)), [MARGIN.left, width - MARGIN.right]);
  const yTickCount = Math.max(3, Math.round(floor / 50));
  const y = scaleLinear(domainOf(axes.y, valuesOf(1)), [floor, MARGIN.top]).nice(yTickCount);

  const rows = labelled(y.ticks(yTickCount), axes.y).map(
    ([
      tick,
      text,
    ]) => markup`<path d="M${MARGIN.left} ${y(tick)}H${width - MARGIN.right}" stroke="${tick === 0 ? '#7a828b' : '#e3e6e9'}"/>
<text x="${MARGIN.left - 6}" y="${y(tick) + 4}" text-anchor="end">${text}</text>`,
  );
  const columns = labelled(x.ticks(Math.round(width / 85)), axes.x).map(
    ([tick, text]) => markup`<path d="M${x(tick)} ${floor}v4" stroke="#7a828b"/>
<text x="${x(tick)}" y="${floor + 17}" text-anchor="middle">${text}</text>`,
  );
  const label =
    axes.x.label && markup`<text x="${(MARGIN.left + width) / 2}" y="${height - 4}" text-anchor="middle">${axes.x.label}</text>`;
  const drawn = series.map((one) => {
    const pixels = one.points.map(([across, up]): [number, number] => [rounded(x(across)), rounded(y(up))]);
    if (!one.filled) return stroke(one, pixels);
    return markup`<path d="${pathThrough(pixels)}V${y(0)}H${pixels[0][0]}z" fill="${one.colour}"/>`;
  });
  return figure(caption, 'chart', [width, height], [rows, columns, label, drawn]);
}

export function seriesLegend(series: readonly (Pen & { label: string })[]): Markup {
  const sample = (pen: Pen): Markup =>
    markup`${stroke({ ...pen, marker: undefined }, [
      [0, 7],
      [26, 7],
    ])}${marks(pen, [[13, 7]])}`;
  return legend(
    '',
    series.map((pen) => [sample(pen), pen.label]),
  );
}

/** A flat series still needs an axis with some height. */
function domainOf(axis: Axis, values: readonly number[]): [number, number] {
  const [low, high] = extentOf([...values, ...(axis.including ?? [])]);
  return high - low > 1e-6 ? [low, high] : [low, low + 1];
}

/** Gives the ticks the fewest decimals that tell them apart. */
function labelled(ticks: readonly number[], { format }: Axis): [number, string][] {
  const isExact = (digits: number): boolean => ticks.every((tick) => !/[1-9]\D*$/.test(format(tick, digits + 1)));
  const digits = [0, 1, 2].find(isExact) ?? 3;
  return ticks.map((tick) => [tick, format(tick, digits)]);
}

function stroke(pen: Pen, pixels: readonly [number, number][]): Markup {
  return markup`<path d="${pathThrough(pixels)}" fill="none" stroke="${pen.colour}" stroke-width="1.8" stroke-linejoin="round"
stroke-dasharray="${pen.dashes ?? 'none'}"/>${marks(pen, pixels)}`;
}

function marks({ marker, colour }: Pen, pixels: readonly [number, number][]): Markup[] {
  return marker ? pixels.map(([x, y]) => markup`<path transform="translate(${x} ${y})" d="${marker}" fill="${colour}"/>`) : [];
}
