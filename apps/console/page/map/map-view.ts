import { MapLibreMap, NavigationControl, ScaleControl, setTrustedTypesPolicy, setWorkerUrl } from 'maplibre-gl';
import type { GeoJSONSource, Point, StyleSpecification } from 'maplibre-gl';
import type { Session } from '../../src/views.js';
import { byId, element, fill } from '../dom.js';
import { proposalsOf, type Proposal } from '../proposals.js';
import {
  assessedPlan,
  shownPlan,
  shownProposal,
  shownSlot,
  shownShading,
  showsRecovery,
  state,
  update,
  watch,
  type Selection,
} from '../state.js';
import { baseStyleOf, BLANK_STYLE } from './base-style.js';
import { explanation } from './explanation.js';
import {
  busShapes,
  outagesToDraw,
  planShapes,
  railShapes,
  tileShapes,
  vehicleShapes,
  withProposals,
  type Shape,
} from './features.js';
import { Framing } from './framing.js';
import { icons, idOf, layersOf, screenUnit, SOURCES, type Source } from './layers.js';
import { legend, shadingSwitch } from './legend.js';
import { scaleOf, type Scale } from './scales.js';

declare const trustedTypes: { createPolicy<Rules>(name: string, rules: Rules): Rules } | undefined;

const CLICK_PIXELS = 5;

function currentScale(): Scale {
  return scaleOf(shownShading(), state.tiles, assessedPlan()?.opportunityName ?? '');
}

/** The one that the buttons would confirm is drawn alone. */
function proposalsToDraw(): Proposal[] {
  return shownSlot() === 'ready' ? [shownProposal()!] : proposalsOf(state.network).filter(({ status }) => status === 'active');
}

/** The page's policy lets no string become markup or a script, so the worker's one address has to be vouched for. */
function allowWorker(): void {
  const url = new URL('map-worker.js', location.href).href;
  setWorkerUrl(url);
  if (typeof trustedTypes === 'undefined') return;
  setTrustedTypesPolicy(trustedTypes.createPolicy('stopgap-map', { createHTML: () => '', createScriptURL: () => url }));
}

class MapView {
  private readonly map: MapLibreMap;
  private readonly framing: Framing;
  private readonly shapes: Record<Source, Shape[]> = { tiles: [], buses: [], rail: [], plan: [], vehicles: [], selection: [] };

  constructor(private readonly base: StyleSpecification | undefined) {
    this.map = new MapLibreMap({
      container: byId('map'),
      style: base ?? BLANK_STYLE,
      attributionControl: false,
      dragRotate: false,
      touchPitch: false,
      maxZoom: 17,
      fadeDuration: 0,
      locale: { 'Map.Title': 'Map. Arrow keys move it, and Enter explains the area in the middle.' },
    });
    this.framing = new Framing(this.map, this.shapes);
    this.map.keyboard.disableRotation();
    this.map.touchZoomRotate.disableRotation();
    this.map.addControl(new NavigationControl({ showCompass: false }), 'top-right');
    this.map.addControl(this.framing.control(), 'top-right');
    this.map.addControl(new ScaleControl({ maxWidth: 100 * screenUnit() }), 'bottom-right');
  }

  async start(credit: string | undefined): Promise<void> {
    await this.map.once('style.load');
    for (const [id, image] of Object.entries(icons())) this.map.addImage(id, image);
    for (const source of SOURCES)
      this.map.addSource(idOf(source), { type: 'geojson', data: { type: 'FeatureCollection', features: [] } });
    this.addLayers();
    this.listen();
    this.keepDrawn();
    watch(
      () => [state.map, state.network, shownPlan(), shownSlot(), state.tiles, shownShading(), [...this.roles()].join()],
      () => fill(byId('legend'), legend(currentScale(), this.roles(), credit)),
    );
    this.framing.start();
  }

  private addLayers(): void {
    for (const layer of layersOf(screenUnit(), this.base !== undefined)) {
      if (this.map.getLayer(layer.id)) this.map.removeLayer(layer.id);
      this.map.addLayer(layer);
    }
  }

  private listen(): void {
    const { map } = this;
    map.on('click', ({ point }) => update({ selection: this.findAt(point) }));
    map.on('resize', () => this.addLayers());
    map.on('dataloading', () => byId('map').setAttribute('aria-busy', 'true'));
    map.on('idle', () => byId('map').setAttribute('aria-busy', 'false'));
    map.getCanvas().addEventListener('keydown', ({ key }) => {
      if (key !== 'Enter') return;
      const middle = map.project(map.getCenter());
      update({ selection: this.findAt(middle, ['tiles']) ?? this.findAt(middle) });
    });
  }

  /** The topmost thing at a point. In a dense city an unchanged bus line is near every point, so those need a direct hit. */
  private findAt(
    { x, y }: Point,
    sources: readonly Source[] = ['vehicles', 'plan', 'rail', 'buses', 'tiles'],
  ): Selection | undefined {
    const found = sources.flatMap((source) => {
      const reach = source === 'buses' || source === 'tiles' ? 0.5 : CLICK_PIXELS * screenUnit();
      const box: [[number, number], [number, number]] = [
        [x - reach, y - reach],
        [x + reach, y + reach],
      ];
      return this.map
        .queryRenderedFeatures(box)
        .filter((feature) => feature.source === idOf(source) && !feature.layer.id.endsWith('-label'));
    });
    const feature = found.find(({ geometry }) => geometry.type === 'Point') ?? found.at(0);
    return feature && (JSON.parse(feature.properties.selects as string) as Selection);
  }

  private keepDrawn(): void {
    const draw = (source: Source, inputs: () => unknown[], shapesOf: () => Shape[] | undefined): void =>
      watch(inputs, () => {
        const features = (this.shapes[source] = shapesOf() ?? []);
        void this.map.getSource<GeoJSONSource>(idOf(source))?.setData({ type: 'FeatureCollection', features });
      });
    draw(
      'tiles',
      () => [state.tiles, shownShading()],
      () => tileShapes(state.tiles, assessedPlan()?.tileMetres ?? 0, currentScale()),
    );
    draw(
      'buses',
      () => [state.map],
      () => state.map && busShapes(state.map),
    );
    draw(
      'rail',
      () => [state.map, state.network, shownSlot(), state.wantedProposal],
      () =>
        state.map &&
        withProposals(
          railShapes(state.map, outagesToDraw(state.network?.outages ?? [], assessedPlan())),
          state.map,
          proposalsToDraw(),
        ),
    );
    draw(
      'plan',
      () => [state.map, shownPlan()],
      () => state.map && shownPlan() && planShapes(state.map, shownPlan()!),
    );
    draw(
      'vehicles',
      () => [state.buses, shownSlot()],
      () => (shownSlot() === 'plan' ? vehicleShapes(state.buses) : []),
    );
    draw(
      'selection',
      () => [state.selection, state.map, shownPlan(), state.tiles, state.selection?.kind === 'bus' && state.buses],
      () => this.selectedShapes(),
    );
  }

  private selectedShapes(): Shape[] {
    const { tiles, buses, rail, plan, vehicles } = this.shapes;
    const selects = JSON.stringify(state.selection);
    const roles = { Point: 'point', MultiLineString: 'line', Polygon: 'tile' };
    return [...tiles, ...buses, ...rail, ...plan, ...vehicles]
      .filter(({ properties }) => properties.selects === selects && properties.role !== 'measure-name')
      .map((shape) => ({ ...shape, properties: { role: roles[shape.geometry.type] } }));
  }

  private roles(): Set<string> {
    const { buses, rail, plan, vehicles } = this.shapes;
    const drawn = [...buses, ...rail, ...plan, ...vehicles].filter(({ geometry }) => geometry.coordinates.length > 0);
    return new Set(drawn.map(({ properties }) => properties.role));
  }
}

export async function showMap(baseMap: Session['baseMap']): Promise<void> {
  watch(
    () => [state.selection, state.network, shownPlan(), state.tiles, state.selection?.kind === 'bus' && state.buses],
    () => fill(byId('explanation'), explanation()),
  );
  addEventListener('keydown', ({ key }) => key === 'Escape' && update({ selection: undefined }));
  allowWorker();
  const base = await baseStyleOf(baseMap);
  try {
    await new MapView(base).start(baseMap && (base ? baseMap.attribution : 'The base map could not be loaded.'));
  } catch (error) {
    console.error(error);
    const advice = 'This browser cannot draw the map, which needs WebGL. The Plan and Places tabs hold the same facts.';
    return fill(byId('map'), element('p', { class: 'no-map' }, advice));
  }
  watch(
    () => [state.tiles.length > 0, showsRecovery(), shownShading()],
    () => fill(byId('shading'), shadingSwitch()),
  );
}
