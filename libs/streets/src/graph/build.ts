import { pathMetres } from '#geo';
import { convexHull } from '../geometry.js';
import type { Extract } from '../osm/extract.js';
import { bannedMoves } from './banned-moves.js';
import { largestComponent } from './components.js';
import { Links } from './links.js';
import { linkOf, startsOf, type RoadGraph } from './model.js';
import { turnsOf, type TurnTable } from './turns.js';

/** Undefined if the roads hold no round trip. */
export function buildGraph(extract: Extract): RoadGraph | undefined {
  const links = new Links(extract);
  const turns = turnsOf(links, bannedMoves(extract, links));
  const states = largestComponent(turns).sort((a, b) => turns.stateArc[a] - turns.stateArc[b] || a - b);

  const linkArrays = flatLinks(links);
  const arcWeight = Float32Array.from({ length: links.arcCount }, (_, arc) => links.weightOf(arc));
  const arcCost = (arc: number): number => arcWeight[arc] * linkArrays.linkMetres[linkOf(arc)];
  const turnArrays = flatTurns(turns, states, arcCost);
  if (turnArrays.turnState.length === 0) return undefined;
  const stateArc = Uint32Array.from(states, (state) => turns.stateArc[state]);
  const statesPerArc = new Uint32Array(links.arcCount);
  for (const arc of stateArc) statesPerArc[arc]++;

  return {
    ...linkArrays,
    arcWeight,
    firstState: startsOf(statesPerArc),
    stateArc,
    ...turnArrays,
    edge: links.isClipped ? convexHull(Array.from(stateArc, (arc) => links.all[linkOf(arc)].points[0])) : [],
  };
}

function flatLinks({
  all,
}: Links): Pick<RoadGraph, 'lats' | 'lons' | 'firstPoint' | 'linkMetres' | 'linkHasKerb' | 'linkStreet' | 'streets'> {
  const firstPoint = startsOf(all.map(({ points }) => points.length));
  const [lats, lons] = [new Float64Array(firstPoint[all.length]), new Float64Array(firstPoint[all.length])];
  all.forEach(({ points }, link) => {
    points.forEach(({ lat, lon }, i) => {
      lats[firstPoint[link] + i] = lat;
      lons[firstPoint[link] + i] = lon;
    });
  });
  const streets = new Map<string, number>();
  const numberOf = (street: string): number => streets.get(street) ?? streets.set(street, streets.size).size - 1;
  return {
    lats,
    lons,
    firstPoint,
    linkMetres: Float64Array.from(all, ({ points }) => pathMetres(points)),
    linkHasKerb: Uint8Array.from(all, ({ road }) => Number(road.hasKerb)),
    linkStreet: Uint32Array.from(all, ({ road }) => numberOf(road.street)),
    streets: [...streets.keys()],
  };
}

/** The turns among the states that are kept, which are numbered afresh. */
function flatTurns(
  turns: TurnTable,
  kept: readonly number[],
  arcCost: (arc: number) => number,
): Pick<RoadGraph, 'firstTurn' | 'turnState' | 'turnCost'> {
  const numbers = new Int32Array(turns.stateArc.length).fill(-1);
  kept.forEach((state, i) => (numbers[state] = i));
  const firstTurn = new Uint32Array(kept.length + 1);
  const [turnState, turnCost]: number[][] = [[], []];
  kept.forEach((state, i) => {
    for (let turn = turns.firstTurn[state]; turn < turns.firstTurn[state + 1]; turn++) {
      if (numbers[turns.turnState[turn]] < 0) continue;
      turnState.push(numbers[turns.turnState[turn]]);
      turnCost.push(arcCost(turns.stateArc[state]) + turns.turnCost[turn]);
    }
    firstTurn[i + 1] = turnState.length;
  });
  return { firstTurn, turnState: Uint32Array.from(turnState), turnCost: Float32Array.from(turnCost) };
}
