import { describe, expect, it } from 'vitest';
import { InputError, ReadLog } from '#files';
import { moved } from '#geo';
import { readPlaces, tilesOf } from '#places';

const centre = { lat: 48.6, lon: 2.4 };

async function read(content, options = {}) {
  const log = new ReadLog();
  const bytes = Buffer.isBuffer(content) ? content : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));
  const { places, name } = await readPlaces('places', bytes, { kind: 'opportunities', stops: [centre], log, ...options });
  return { places, name, log, rows: places.map((place) => [place.lat, place.lon, place.opportunities]) };
}

async function refusal(content, options = {}) {
  const error = await read(content, options).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe('a table of places', () => {
  it.each([
    ['plain', 'lat,lon,jobs\n48.61,2.41,1200\n48.62,2.42,7.5'],
    ['with the longitude first, in capitals', 'LONGITUDE,LATITUDE,Jobs\r\n2.41,48.61,1200\r\n2.42,48.62,7.5\r\n'],
    ['from a GIS', 'X,Y,fid,jobs\n2.41,48.61,1,1200\n2.42,48.62,2,7.5'],
    ['with projected axes beside degrees', 'x,y,lng,lat,jobs\n656000,6834000,2.41,48.61,1200\n657000,6835000,2.42,48.62,7.5'],
    ['with a title and decimal commas', 'Emplois 2021\n\nLat;Long;jobs\n48,61;2,41;1.200\n;;\n48,62;2,42;7,5'],
    ['in UTF-16', Buffer.from('\ufefflat\tlon\tjobs\n48.61\t2.41\t1200\n48.62\t2.42\t7.5', 'utf16le')],
    ['with well-known text', 'WKT,jobs\nPOINT (2.41 48.61),1200\nPOINT(2.42 48.62),7.5'],
    ['with one column for the position', 'Geo Point;jobs\n48.61, 2.41;1200\n48.62,2.42;7.5'],
  ])('gives the same places %s', async (_, content) => {
    const { rows, name, log } = await read(content, { columns: ['jobs'] });
    expect(rows).toEqual([
      [48.61, 2.41, 1200],
      [48.62, 2.42, 7.5],
    ]);
    expect([name, log.skipped]).toEqual(['jobs', []]);
  });

  it('adds up the named columns, each once, and counts a blank as 0', async () => {
    const { rows, name, log } = await read('lat,lon,jobs,schools,pop\n48.6,2.4,10,2,99\n48.6,2.5,NA,3,99', {
      columns: ['jobs', 'Schools', 'JOBS'],
    });
    expect([rows.map((row) => row[2]), name, log.repaired[0].count]).toEqual([[12, 3], 'jobs and schools', 1]);
  });

  it('takes the only column of counts when none is named, and says so', async () => {
    const { rows, log } = await read('id,postcode,lat,lon,workplaces\n1,91000,48.6,2.4,30');
    expect(rows[0][2]).toBe(30);
    expect(log.assumptions).toEqual(['No column of places was named, so "workplaces" counts as opportunities.']);
  });

  it('counts one for each row when there is no column of counts, and says so', async () => {
    const { rows, name, log } = await read('osm_id,name,lat,lon\n77,School,48.6,2.4');
    expect([rows[0][2], name]).toEqual([1, 'places']);
    expect(log.assumptions[0]).toContain('counts as one');
  });

  it('asks which column is meant when several could be', async () => {
    expect(await refusal('lat,lon,population,jobs\n48.6,2.4,1,2')).toMatch(/\(population, jobs\).*--opportunities-column/);
  });

  it('finds the residents among other counts, and never takes jobs for them', async () => {
    const { places } = await read('lat,lon,jobs,Population\n48.6,2.4,1,2', { kind: 'residents' });
    expect(places).toEqual([{ ...centre, opportunities: 0, residents: 2 }]);
    expect(await refusal('lat,lon,jobs\n48.6,2.4,1', { kind: 'residents' })).toContain('residentsColumn');
  });

  it('skips each bad row, and counts it under its reason', async () => {
    const bad = ['48.6,2.4,many', '48.6,2.4,-9999', ',,5', '0,0,5', '2.4,48.6,5', '6834000,656000,5'];
    const { rows, log } = await read(['lat,lon,jobs', '48.6,2.4,1', '48.6,2.4,2', ...bad].join('\n'));
    expect(rows.map((row) => row[2])).toEqual([1, 2]);
    expect(log.skipped.map(({ reason, examples }) => `${examples.map(({ line }) => line)}: ${reason}`)).toEqual([
      '4: a count is not a number',
      '5: a count is negative',
      '6,7: no usable position',
      '8: latitude and longitude are swapped',
      '9: the coordinates are not in degrees',
    ]);
  });

  it.each([
    ['projected coordinates', 'x,y,jobs\n656000,6834000,1', /line 2.*656000.*projected.*EPSG:4326/],
    ['swapped coordinates', 'lat,lon,jobs\n2.4,48.6,1', /swapped \(line 2/],
    ['a latitude past the pole', 'lat,lon,jobs\n139.7,35.7,1', /swapped/],
    ['another region', 'lat,lon,jobs\n60.2,24.9,1', /no place near any stop/],
    ['no position', 'town,jobs\nÉvry,1', /no column "latitude".*town, jobs/],
    ['nothing but zeros', 'lat,lon,jobs\n48.6,2.4,0', /every count is 0/],
    ['a column of counts that is blank', 'lat,lon,population\n48.6,2.4,', /every count is 0 or blank/],
    ['no rows', 'lat,lon,jobs\n', /holds no places/],
    ['no content', '', /is empty/],
  ])('is refused for %s', async (_, content, message) => {
    expect(await refusal(content)).toMatch(message);
  });

  it('lists its columns when a named one is missing', async () => {
    expect(await refusal('lat,lon,jobs\n48.6,2.4,1', { columns: ['shops'] })).toMatch(/no column "shops".*lat, lon, jobs/);
  });
});

describe('GeoJSON', () => {
  const feature = (type, coordinates, properties = {}) => ({ type: 'Feature', geometry: { type, coordinates }, properties });
  const collection = (...features) => ({ type: 'FeatureCollection', features });
  const corner = (east, north) => [moved(centre, east, north).lon, moved(centre, east, north).lat];
  const box = (west, south, east, north) => [
    corner(west, south),
    corner(east, south),
    corner(east, north),
    corner(west, north),
    corner(west, south),
  ];
  const tileCounts = ({ places }) =>
    tilesOf({ centre, radiusMetres: 5000, tileMetres: 1000 }, places, [centre], 5000)
      .map((tile) => Math.round(tile.opportunities))
      .filter((count) => count > 0);

  it('gives points with their properties, whether numbers or text, as a collection or a line each', async () => {
    const features = [feature('Point', [2.41, 48.61, 80], { Jobs: 12 }), feature('Point', [2.42, 48.62], { jobs: '7,5' })];
    for (const content of [collection(...features), features.map((each) => JSON.stringify(each)).join('\r\n')]) {
      expect((await read(content, { columns: ['jobs'] })).rows).toEqual([
        [48.61, 2.41, 12],
        [48.62, 2.42, 7.5],
      ]);
    }
  });

  it('reads the NaN that Python writes as a blank', async () => {
    const text = JSON.stringify(collection(...[4, null].map((jobs) => feature('Point', [2.4, 48.6], { jobs }))));
    const { rows, log } = await read(text.replace('null', ' NaN'));
    expect([rows.map((row) => row[2]), log.repaired[0].count]).toEqual([[4, 0], 1]);
  });

  it('shares the count of an area among the tiles that it covers, and gives none to a hole', async () => {
    const ring = feature('Polygon', [box(-1500, -1500, 1500, 1500), box(-500, -500, 500, 500)], { jobs: 800 });
    expect(tileCounts(await read(collection(ring)))).toEqual(Array(8).fill(100));
  });

  it('shares the count of a multipolygon by the size of its parts, however small', async () => {
    const parts = feature('MultiPolygon', [[box(-3000, 0, -2990, 10)], [box(3000, 0, 3030, 10)]], { jobs: 400 });
    expect(tileCounts(await read(collection(parts)))).toEqual([100, 300]);
  });

  it('skips and counts features with no point or area', async () => {
    const odd = [feature('LineString', [corner(0, 0), corner(9, 9)]), { geometry: null }, feature('Polygon', []), null];
    const { rows, log } = await read(collection(feature('Point', [2.4, 48.6]), ...odd));
    expect([rows, log.skipped[0].count]).toEqual([[[48.6, 2.4, 1]], 4]);
  });

  it.each([
    ['projected coordinates', collection(feature('Point', [656000, 6834000])), /feature 1.*projected/],
    ['the latitude first', collection(feature('Point', [48.6, 2.4])), /swapped.*longitude first/],
    ['a number that reads two ways', collection(feature('Point', [2.4, 48.6], { jobs: '1,200' })), /could be 1200 or 1.2/],
    ['broken JSON', '{\n"features": [\n{"a" 1}', /line 3: this is not valid JSON/],
    ['a comment at the top', '// jobs\n{"type": "FeatureCollection"}', /not valid JSON/],
    ['other JSON', { rows: [] }, /not GeoJSON/],
  ])('is refused for %s', async (_, content, message) => {
    expect(await refusal(content)).toMatch(message);
  });
});

describe('a file from a GIS', () => {
  it.each(['Shape_Area', 'Shape__Length', 'SHAPESTArea', 'year_built', 'areaKm2', 'building:levels', 'pop_density'])(
    'is not weighed by %s unless the user says so',
    async (column) => {
      const table = `lat,lon,${column}\n48.6,2.4,800`;
      const { rows, log } = await read(table);
      expect([rows[0][2], log.assumptions]).toEqual([1, [expect.stringContaining(`To weigh them by ${column}`)]]);
      expect((await read(table, { columns: [column] })).rows[0][2]).toBe(800);
    },
  );

  it('is weighed by its one count among measures, and not by years under any name', async () => {
    const { rows } = await read(
      'lat,lon,Shape_Area,inaugurated,pupils\n48.6,2.4,9,1950,30\n48.6,2.4,9,1987,40\n48.6,2.4,9,2004,50',
    );
    expect(rows.map((row) => row[2])).toEqual([30, 40, 50]);
  });

  const square = (west, size) => [[0, 0], [0, size], [size, size], [size, 0], [0, 0]].map(([x, y]) => [west + x, 48.6 + y]); // prettier-ignore
  const [outline, hole, island] = [square(2.4, 0.02), square(2.4, 0.01).reverse(), square(2.5, 0.01)];
  const text = (ring) => `(${ring.map((position) => position.join(' ')).join(', ')})`;
  const geometry = { type: 'MultiPolygon', coordinates: [[outline, hole], [island]] };

  it.each([
    ['well-known text', `WKT,jobs\n"MULTIPOLYGON ((${text(outline)},${text(hole)}), (${text(island)}))",400`],
    ['GeoJSON in a cell', `Geo Shape;jobs\n"${JSON.stringify(geometry).replaceAll('"', '""')}";400`],
    ['Esri JSON', { features: [{ attributes: { jobs: 400 }, geometry: { rings: [outline, hole, island] } }] }],
  ])('gives areas in %s as GeoJSON does', async (_, content) => {
    const { rows } = await read(content);
    expect(rows).toEqual((await read({ type: 'Feature', properties: { jobs: 400 }, geometry })).rows);
    expect(rows.filter(([, lon]) => lon > 2.5).reduce((sum, row) => sum + row[2], 0)).toBeCloseTo(100);
  });

  it.each([
    'WKT,jobs\n"MULTIPOINT\u00a0Z ((2.4 48.6 90))",5',
    'WKT,jobs\nSRID=4326;MULTIPOINT(2.4 48.6),5',
    { features: [{ attributes: { jobs: 5 }, geometry: { x: 2.4, y: 48.6 } }] },
  ])('gives the point of %o', async (content) => expect((await read(content)).rows).toEqual([[48.6, 2.4, 5]]));

  it.each([
    ['SQLite format 3\0\x10\0', 'a GeoPackage'],
    ['\0\0\x27\x0a\0\0\0\0', 'a shapefile'],
    ['<?xml version="1.0"?><kml>', 'KML'],
  ])('in another format is named, with the way out', async (head, name) => {
    expect(await refusal(head)).toMatch(new RegExp(`^places is ${name}.*ogr2ogr`));
  });
});
