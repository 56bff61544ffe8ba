import type { StyleSpecification } from 'maplibre-gl';
import type { Session } from '../../src/views.js';

const STYLE_TIMEOUT_MS = 4000;

export const BLANK_STYLE: StyleSpecification = { version: 8, sources: {}, layers: [] };

/** Undefined where there is no base map or its server is down, which must not take the network's own map with it. */
export async function baseStyleOf(baseMap: Session['baseMap']): Promise<StyleSpecification | undefined> {
  if (baseMap?.tiles) {
    return {
      version: 8,
      sources: { base: { type: 'raster', tiles: [baseMap.tiles], tileSize: 256 } },
      layers: [{ id: 'base', type: 'raster', source: 'base', paint: { 'raster-saturation': -0.8 } }],
    };
  }
  if (!baseMap?.style) return undefined;
  try {
    const response = await fetch(baseMap.style, { signal: AbortSignal.timeout(STYLE_TIMEOUT_MS) });
    const style = (await response.json()) as StyleSpecification;
    return style.version === 8 ? style : undefined;
  } catch {
    return undefined;
  }
}
