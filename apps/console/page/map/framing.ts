import { LngLatBounds, type IControl, type MapLibreMap } from 'maplibre-gl';
import { button, byId, element } from '../dom.js';
import { shownPlan, shownSlot, state, watch } from '../state.js';
import { positionsOf, type Shape } from './features.js';
import { screenUnit, type Source } from './layers.js';

function boundsOf(shapes: readonly Shape[]): LngLatBounds {
  const bounds = new LngLatBounds();
  for (const [lon, lat] of shapes.flatMap(positionsOf)) bounds.extend([lon, lat]);
  return bounds;
}

/** Decides which part of the network is in view. */
export class Framing {
  /** A controller who has moved the map is not pulled back by a new plan, only by a new outage. */
  private wasMoved = false;

  constructor(
    private readonly map: MapLibreMap,
    private readonly shapes: Readonly<Record<Source, readonly Shape[]>>,
  ) {}

  control(): IControl {
    const frameAgain = (): void => {
      this.wasMoved = false;
      this.frame();
    };
    const name = 'Fit the map to the outage';
    const control = element(
      'div',
      { class: 'maplibregl-ctrl maplibregl-ctrl-group' },
      button('', frameAgain, { class: 'fit', title: name, 'aria-label': name }),
    );
    return { onAdd: () => control, onRemove: () => control.remove() };
  }

  start(): void {
    this.map.on('movestart', ({ originalEvent }) => (this.wasMoved ||= originalEvent !== undefined));
    this.map.on('resize', () => !this.wasMoved && this.frame());
    watch(
      () => [state.map, state.network?.outages.map(({ id, status }) => id + status).join()],
      () => (this.wasMoved = false),
    );
    watch(
      () => [state.map, state.network, shownPlan(), shownSlot(), state.wantedProposal],
      () => !this.wasMoved && this.frame(),
    );
    watch(
      () => [state.selection],
      () => this.reveal(this.shapes.selection),
    );
  }

  /** Frames the outage and the answer to it; with no outage, the rail network. */
  private frame(): void {
    const { rail, plan, buses } = this.shapes;
    const outage = [...rail, ...plan].filter(({ properties }) => /^closed-|^proposed-|^measure$/.test(properties.role));
    const bounds = [outage, rail, buses].map(boundsOf).find((candidate) => !candidate.isEmpty());
    if (bounds) this.fit(bounds, 12.5 + Math.log2(screenUnit()));
  }

  /** Brings the selection into view, and puts its explanation on the other side of the map. */
  private reveal(shapes: readonly Shape[]): void {
    const bounds = boundsOf(shapes);
    if (bounds.isEmpty()) return;
    const view = this.map.getBounds();
    if (!shapes.flatMap(positionsOf).some(([lon, lat]) => view.contains([lon, lat]))) {
      this.wasMoved = true;
      this.fit(bounds, this.map.getZoom());
    }
    byId('explanation').classList.toggle('right', bounds.getCenter().lng < this.map.getCenter().lng);
  }

  private fit(bounds: LngLatBounds, maxZoom: number): void {
    const { clientWidth, clientHeight } = byId('map');
    this.map.fitBounds(bounds, { padding: 0.11 * Math.min(clientWidth, clientHeight), maxZoom, animate: false });
  }
}
