import type { ExpressionSpecification, LayerSpecification, LineLayerSpecification } from 'maplibre-gl';

export const SOURCES = ['tiles', 'buses', 'rail', 'plan', 'vehicles', 'selection'] as const;
export type Source = (typeof SOURCES)[number];

/** No font has this name. MapLibre then draws the system's own, in the weight that the name suggests. */
const LABEL_FONT = ['Stopgap Bold'];

/** The map and its legend take their colours from one place, the style sheet. */
function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

const LAPTOP_FONT_PIXELS = 14;

/** The size of a laptop's pixel on this screen: lines and labels grow with the page on a wall. */
export function screenUnit(): number {
  return parseFloat(getComputedStyle(document.documentElement).fontSize) / LAPTOP_FONT_PIXELS;
}

/** Sources and layers have a prefix, to stay clear of a base map's. */
export function idOf(name: string): string {
  return `stopgap-${name}`;
}

function hasRole(role: string): ExpressionSpecification {
  return ['==', ['get', 'role'], role];
}

/** Bottom first. */
export function layersOf(unit: number, hasBaseMap: boolean): LayerSpecification[] {
  /** From the view of a region to that of a town, so that a dense network stays in the background when all of it shows. */
  const byZoom = (far: number, near: number): ExpressionSpecification => [
    'interpolate',
    ['linear'],
    ['zoom'],
    9 + Math.log2(unit),
    far,
    11.5 + Math.log2(unit),
    near,
  ];
  const faint = (layer: LineLayerSpecification): LineLayerSpecification => ({
    ...layer,
    paint: { ...layer.paint, 'line-opacity': byZoom(0.35, 1) },
  });
  const line = (
    id: string,
    source: Source,
    role: string,
    tint: string,
    width: number,
    dashes?: number[],
  ): LineLayerSpecification => ({
    id: idOf(id),
    type: 'line',
    source: idOf(source),
    filter: hasRole(role),
    layout: { 'line-join': 'round', 'line-cap': dashes ? 'butt' : 'round' },
    paint: { 'line-color': colour(tint), 'line-width': width * unit, ...(dashes && { 'line-dasharray': dashes }) },
  });
  const ring = (source: Source, role: string, tint: string, radius: number, stroke: number): LayerSpecification => ({
    id: idOf(role),
    type: 'circle',
    source: idOf(source),
    filter: hasRole(role),
    paint: {
      'circle-color': colour('paper'),
      'circle-radius': byZoom(0.5 * radius * unit, radius * unit),
      'circle-stroke-color': colour(tint),
      'circle-stroke-width': stroke * unit,
    },
  });
  const label = (role: string, tint: string, size: number, source: Source = 'rail'): LayerSpecification => ({
    id: idOf(`${role}-label`),
    type: 'symbol',
    source: idOf(source),
    filter: hasRole(role),
    layout: {
      'text-field': ['get', 'name'],
      'text-font': LABEL_FONT,
      'text-size': size * unit,
      'text-padding': 2 * unit,
      'text-variable-anchor': ['bottom', 'top', 'left', 'right', 'bottom-right', 'top-left', 'bottom-left', 'top-right'],
      'text-radial-offset': role === 'station' ? 0.9 : 1.3,
      'text-justify': 'auto',
      'text-max-width': 14,
    },
    paint: { 'text-color': colour(tint), 'text-halo-color': colour('paper'), 'text-halo-width': 1.5 * unit },
  });
  const vehicle = (role: string, tint: string): LayerSpecification => ({
    id: idOf(role),
    type: 'circle',
    source: idOf('vehicles'),
    filter: hasRole(role),
    paint: {
      'circle-color': colour(tint),
      'circle-radius': byZoom(3.5 * unit, (role === 'astray' ? 8 : 5.5) * unit),
      'circle-stroke-color': colour('paper'),
      'circle-stroke-width': 1.5 * unit,
    },
  });

  return [
    {
      id: idOf('tiles'),
      type: 'fill',
      source: idOf('tiles'),
      paint: { 'fill-color': ['get', 'colour'], 'fill-opacity': hasBaseMap ? 0.6 : 1, 'fill-antialias': false },
    },
    faint(line('buses', 'buses', 'bus', 'map-bus', 0.8)),
    faint(line('tracks', 'rail', 'track', 'map-rail', 1.6)),
    line('lending', 'plan', 'lending', 'map-lending', 1.3, [2.5, 2]),
    line('extended', 'plan', 'extended', 'accent', 1.3),
    line('selected-line', 'selection', 'line', 'map-selection', 13),
    line('closed-casing', 'rail', 'closed-track', 'paper', 7),
    line('proposed-casing', 'rail', 'proposed-track', 'map-proposed', 12),
    line('measure-casing', 'plan', 'measure', 'paper', 7),
    line('measures', 'plan', 'measure', 'accent', 4.5),
    line('closed-tracks', 'rail', 'closed-track', 'ink', 3, [1.2, 1]),
    line('proposed-tracks', 'rail', 'proposed-track', 'paper', 1.6, [1, 2]),
    line('selected-tile', 'selection', 'tile', 'ink', 2.5),
    ring('selection', 'point', 'map-selection', 9, 6),
    { ...ring('rail', 'station', 'map-rail', 2.2, 1.2), minzoom: 10 + Math.log2(unit) },
    ring('plan', 'stop', 'accent', 6.5, 2.5),
    { ...label('station', 'muted', 10.5), minzoom: 11 + Math.log2(unit) },
    ring('rail', 'proposed-station', 'ink', 5, 2),
    label('proposed-station', 'ink', 12),
    label('closed-station', 'ink', 12),
    {
      id: idOf('closed-stations'),
      type: 'symbol',
      source: idOf('rail'),
      filter: hasRole('closed-station'),
      layout: {
        'icon-image': idOf('closed'),
        'icon-size': byZoom(0.14 * unit, 0.21 * unit),
        'icon-allow-overlap': true,
      },
    },
    {
      id: idOf('measure-names'),
      type: 'symbol',
      source: idOf('plan'),
      filter: hasRole('measure-name'),
      layout: {
        'text-field': ['get', 'name'],
        'text-font': LABEL_FONT,
        'text-size': 11.5 * unit,
        'icon-image': idOf('plate'),
        'icon-text-fit': 'both',
        'icon-text-fit-padding': [2 * unit, 4 * unit, 1 * unit, 4 * unit],
      },
      paint: { 'text-color': colour('paper') },
    },
    vehicle('vehicle', 'map-vehicle'),
    vehicle('astray', 'danger'),
    { ...label('vehicle', 'map-vehicle', 10.5, 'vehicles'), minzoom: 13 + Math.log2(unit) },
    label('astray', 'danger', 12, 'vehicles'),
  ];
}

function icon(paint: (pen: OffscreenCanvasRenderingContext2D) => void): ImageData {
  const pen = new OffscreenCanvas(64, 64).getContext('2d')!;
  paint(pen);
  return pen.getImageData(0, 0, 64, 64);
}

/** A cross on a dark disc, so that a closed station is told by its shape; and the plate behind a line's number. */
export function icons(): Record<string, ImageData> {
  return {
    [idOf('closed')]: icon((pen) => {
      Object.assign(pen, { fillStyle: colour('ink'), strokeStyle: colour('paper'), lineWidth: 6, lineCap: 'round' });
      pen.arc(32, 32, 29, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
      pen.stroke(new Path2D('M22 22L42 42M42 22L22 42'));
    }),
    [idOf('plate')]: icon((pen) => {
      pen.fillStyle = colour('accent');
      pen.roundRect(0, 0, 64, 64, 10);
      pen.fill();
    }),
  };
}
