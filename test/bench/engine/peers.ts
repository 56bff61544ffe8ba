import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Geography, Line, TileValues } from '#accessibility';
import { metresBetween, PointIndex } from '#geo';
import type { Figures } from './subject.js';

const PACKAGES = ['scipy==1.17.1', 'networkit==11.2.2'];
/** Sums of equal terms in another order differ by far less. */
const TOLERANCE = 1e-9;
/** Wider than any study area. */
const UNLIMITED_METRES = 500_000;
/** This file runs from dist. */
const root = fileURLToPath(new URL('../../../..', import.meta.url));

type PeerResults = Record<string, { seconds: number; accessibility: number[] }>;

/** Installs the peers under .cache on first use. */
function findPython(): string | undefined {
  const folder = join(root, '.cache', 'bench-python');
  const [python, marker] = [join(folder, 'bin', 'python'), join(folder, PACKAGES.join())];
  if (existsSync(marker)) return python;
  try {
    console.error(`Installing ${PACKAGES.join(' and ')} in ${folder}`);
    execFileSync('python3', ['-m', 'venv', folder], { stdio: 'inherit' });
    execFileSync(python, ['-m', 'pip', 'install', '--quiet', ...PACKAGES], { stdio: 'inherit' });
  } catch {
    console.error('SciPy and NetworKit could not be installed, so they are left out. They need python3 with venv and pip.');
    return undefined;
  }
  writeFileSync(marker, '');
  return python;
}

/**
 * The engine's model as a plain graph, built apart from the engine. A tile has a node to leave from and one to arrive at, a
 * stop has one for being ready and one for having alighted, and a line has one for arriving at each call. Walking the whole
 * way is left out, since it would add an edge for every pair of tiles.
 */
function plainGraph({ tiles, stops, walking }: Geography, lines: readonly Line[]): { nodeCount: number; edges: number[] } {
  const edges: number[] = [];
  const seconds = (metres: number): number => Math.round(metres / walking.metresPerSecond);
  const readyAt = new Map(stops.map(({ index }, position) => [index, 2 * (tiles.length + position)]));
  const index = new PointIndex(stops.map(({ lat, lon, index }) => ({ lat, lon, ready: readyAt.get(index)! })));
  tiles.forEach((tile, origin) => {
    for (const { item, metres } of index.within(tile, Math.min(UNLIMITED_METRES, walking.accessMetres))) {
      edges.push(origin, item.ready, seconds(metres), item.ready + 1, tiles.length + origin, seconds(metres));
    }
  });
  for (const stop of stops) {
    for (const { item, metres } of index.within(stop, Math.min(UNLIMITED_METRES, walking.transferMetres))) {
      edges.push(readyAt.get(stop.index)! + 1, item.ready, seconds(metres) + walking.changeSeconds);
    }
  }
  let nodeCount = 2 * (tiles.length + stops.length);
  for (const { stops: calls, waits, canAlight, timing } of lines) {
    const inArea = [...calls.keys()].filter((call) => readyAt.has(calls[call]));
    for (let hop = 1; hop < inArea.length; hop++) {
      const [from, to, node] = [inArea[hop - 1], inArea[hop], nodeCount++];
      const ride = timing.arrivals[to] - timing.departures[from];
      if (waits[from] < Infinity) edges.push(readyAt.get(calls[from])!, node, Math.max(1, Math.round(waits[from])) + ride);
      if (hop > 1) edges.push(node - 1, node, timing.arrivals[to] - timing.arrivals[from]);
      if (canAlight[to]) edges.push(node, readyAt.get(calls[to])! + 1, 0);
    }
  }
  return { nodeCount, edges };
}

/** Times SciPy and NetworKit on the same graph, and throws unless each tile's accessibility agrees with `ours`. */
export function peerFigures(
  geography: Geography,
  lines: readonly Line[],
  ours: TileValues,
  threads: number,
  folder: string,
): Figures {
  const python = findPython();
  if (!python) return {};
  const { tiles, walking } = geography;
  const graph = plainGraph(geography, lines);
  const onFoot = tiles.map((from) =>
    tiles.map((to) => Math.max(1, Math.round(metresBetween(from, to) / walking.metresPerSecond))),
  );
  const file = join(folder, 'graph.json');
  writeFileSync(file, JSON.stringify({ ...graph, onFoot, opportunities: tiles.map((tile) => tile.opportunities), threads }));
  const script = join(root, 'test', 'bench', 'engine', 'peers.py');
  const output = execFileSync(python, [script, file], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

  const figures: Figures = { edges: graph.edges.length / 3 };
  for (const [peer, { seconds, accessibility }] of Object.entries(JSON.parse(output) as PeerResults)) {
    const difference = Math.max(...ours.map((value, tile) => Math.abs(value - accessibility[tile]) / (value || 1)));
    if (!(difference <= TOLERANCE)) throw new Error(`${peer} and the engine disagree on a tile, by a share of ${difference}.`);
    figures[peer] = seconds * 1000;
    figures.difference = Math.max(difference, figures.difference ?? 0);
  }
  return figures;
}
