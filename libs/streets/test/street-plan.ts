import { moved } from '#geo';
import { readOsm, roadsFrom } from '#streets';
import { encodeOsmPbf } from '#town';

export const DETOUR_FACTOR = 1.3;
export const point = (east, north) => moved({ lat: 49.5, lon: 8.5 }, east, north);

const idOf = (letter) => letter.charCodeAt(0);
const tagsOf = (text = '') =>
  Object.fromEntries(
    text
      .split(' ')
      .filter(Boolean)
      .map((tag) => tag.split('=')),
  );

/**
 * A map as a .osm.pbf file. `nodes` gives each letter metres east and north, and tags. A way is named by the letters of its
 * nodes, and is a secondary road unless its tags say otherwise. A restriction is its tags, then its from, via and to members.
 */
export function streetPlan(nodes, ways, restrictions = []) {
  const member = (name, role) => ({
    role,
    ...(name.length === 1 ? { type: 'node', id: idOf(name) } : { type: 'way', id: Object.keys(ways).indexOf(name) + 1 }),
  });
  return encodeOsmPbf({
    nodes: Object.entries(nodes).map(([letter, [east, north, tags]]) => ({
      id: idOf(letter),
      ...point(east, north),
      tags: tagsOf(tags),
    })),
    ways: Object.entries(ways).map(([name, tags], i) => ({
      id: i + 1,
      nodes: [...name].map(idOf),
      tags: { highway: 'secondary', name, ...tagsOf(tags) },
    })),
    relations: restrictions.map(([tags, ...members], i) => ({
      id: i + 1,
      tags: { type: 'restriction', ...tagsOf(tags) },
      members: members.map((name, at) => member(name, at === 0 ? 'from' : at === members.length - 1 ? 'to' : 'via')),
    })),
  });
}

export async function roadsOf(bytes) {
  const { graph } = await readOsm('roads.osm.pbf', bytes);
  return roadsFrom(graph, DETOUR_FACTOR);
}
