import { columnKey, excerpt, InputError, parseNumber, type ReadLog } from '#files';
import { listOf, obviousColumns } from './count-columns.js';
import { totalOf, type CountCell } from './counts.js';
import { polygonsOfJson, tellingCorner } from './geometry.js';
import type { FilePlaces, PlaceOptions } from './model.js';
import { PlaceList } from './place-list.js';
import { spreadOver } from './spread.js';

const SAMPLE_FEATURES = 1000;

type JsonObject = Readonly<Record<string, unknown>>;
const objectOf = (value: unknown): JsonObject => (typeof value === 'object' && value !== null ? (value as JsonObject) : {});

/** Also reads Esri JSON, which differs in its geometries and in calling properties attributes. */
export function readPlaceGeoJson(file: string, text: string, { kind, columns, stops, log }: Required<PlaceOptions>): FilePlaces {
  const features = featuresOf(file, text, log);
  if (features.length === 0) throw new InputError(`${file} holds no places.`);
  const properties = features.map((feature) => objectOf(feature.properties ?? feature.attributes));
  const header = [...new Set(properties.flatMap((each) => Object.keys(each)))];
  const sample = properties
    .slice(0, SAMPLE_FEATURES)
    .map((each) => header.slice(0, SAMPLE_FEATURES).map((name) => textOf(each[name])));
  const names = columns.length > 0 ? columns : obviousColumns(file, kind, { header, sample }, log);
  const spellings = new Map(names.map((name) => [columnKey(name), spellingsOf(file, header, name)]));

  const list = new PlaceList(file, 'feature', kind, stops, log);
  features.forEach((feature, i) => {
    const entry = i + 1;
    const polygons = polygonsOfJson(feature.geometry);
    if (!polygons) return list.skip(entry, 'the geometry is no point or area', textOf(objectOf(feature.geometry).type));
    const corner = tellingCorner(polygons);
    if (!list.admits(entry, corner, `${corner.lon}, ${corner.lat}`)) return;
    const values = [...spellings.values()].map((keys) => properties[i][keys.find((key) => key in properties[i]) ?? keys[0]]);
    const total = totalOf(
      values.map((value) => cellOf(file, entry, value)),
      entry,
      list,
    );
    if (total !== undefined) for (const { point, share } of spreadOver(polygons)) list.add(point, total * share);
  });
  return { places: list.finish(), columns: [...spellings.values()].map(([name]) => name) };
}

function featuresOf(file: string, text: string, log: ReadLog): JsonObject[] {
  // Python writes a missing number as NaN, which JSON does not allow.
  const document = parseJson(file, text.replace(/(?<!\\)": ?NaN\b/g, '":null'));
  const { type, features, exceededTransferLimit } = objectOf(document);
  if (exceededTransferLimit === true)
    log.assume(`${file} holds only the first part of what its server has. Export the whole layer.`);
  const list: unknown = type === 'Feature' ? [document] : Array.isArray(document) ? document : features;
  if (!Array.isArray(list) || (list.length > 0 && !list.some((feature) => 'geometry' in objectOf(feature)))) {
    throw new InputError(`${file} is JSON but not GeoJSON: it has no list of features with a geometry.`);
  }
  return list.map(objectOf);
}

/** One document, or else one on each line. */
function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return text
        .split(/[\r\n]/)
        .filter((line) => line.trim())
        .map((line): unknown => JSON.parse(line));
    } catch {
      const { message } = error as Error;
      const offset = /position (\d+)/.exec(message)?.[1];
      const place = offset ? `, line ${text.slice(0, Number(offset)).split('\n').length}` : '';
      throw new InputError(`${file}${place}: this is not valid JSON (${excerpt(message)}).`);
    }
  }
}

/** The properties that go by a name in any letter case, the exact one first. */
function spellingsOf(file: string, header: readonly string[], name: string): string[] {
  const found = header
    .filter((key) => columnKey(key) === columnKey(name))
    .sort((a, b) => Number(b === name) - Number(a === name));
  if (found.length === 0)
    throw new InputError(`${file} has no property "${excerpt(name)}". Its properties are: ${listOf(header) || 'none'}.`);
  return found;
}

function textOf(value: unknown): string {
  return typeof value === 'string'
    ? value.trim()
    : typeof value === 'object' && value !== null
      ? '{…}'
      : JSON.stringify(value ?? null);
}

function cellOf(file: string, entry: number, value: unknown): CountCell {
  const text = textOf(value);
  if (typeof value === 'number') return { text, value: Number.isFinite(value) ? value : NaN };
  const [english, german] = [parseNumber(text, '.'), parseNumber(text, ',')];
  if (text.includes(',') && english > german) {
    throw new InputError(
      `${file}, feature ${entry}: "${excerpt(text)}" could be ${english} or ${german}. Write it as a JSON number.`,
    );
  }
  return { text, value: english };
}
