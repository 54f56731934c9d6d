import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  companionFiles,
  featureProperty,
  readLines,
  readPoints,
  readPointsOrPolygons,
  readPolygons,
} from '../../src/formats/index.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { ringArea, scratchFolder, zonesGeoJson } from './fixtures.ts';

const { path, write, run } = scratchFolder();
write('zones.geojson', zonesGeoJson);

async function summary(file: string, crs?: string) {
  const layer = await readPolygons(file, { crs });
  const areas = (rings: Float64Array[]) => rings.map((ring) => Number(ringArea(ring).toFixed(3)));
  return [
    layer.crs,
    ...layer.features.map((each) => [
      featureProperty(each, 'name'),
      featureProperty(each, 'N'),
      ...areas(each.polygon.rings),
    ]),
  ];
}
const zones = ['EPSG:25832', ['Hof Süd', 0.035, 100, -4], ['sheds', null, 1, 4]];

test('GeoJSON polygons keep holes, parts and attributes, whatever their winding', async () => {
  expect(await summary(path('zones.geojson'))).toEqual(zones);
  expect((await readLines(path('zones.geojson'))).features.map(({ line }) => line.length)).toEqual([5, 5, 5, 5]);
});

test('GeoJSON without a system is in degrees only if the model has one', async () => {
  const file = write('gauge.json', '{"type":"Feature","id":"G","geometry":{"type":"Point","coordinates":[9,0,5]}}');
  expect(await readPoints(file)).toMatchObject({ features: [{ name: 'G', position: [9, 0] }] });
  expect((await readPoints(file, { crs: 'EPSG:32632' })).features[0].position[0]).toBeCloseTo(500_000, 5);
});

test.each([
  ['{"type":"Point","coordinates":[1,2]}', /holds points, but polygons/],
  ['{"type":"LineString","coordinates":[[0,0],[1,0],[1,1]]}', /holds lines, but polygons/],
  ['{"type":"Polygon","coordinates":[[0,0],[1,0],[1,1]]}', /not those of a Polygon/],
  ['{"type":"Polygon","coordinates":[[[0,0],[1,1],[2,2]]]}', /no area/],
  ['{"type":"FeatureCollection","features":[]}', /no shapes/],
  ['{\n"type":"Polygon"\n"coordinates":[]}', /line 3: this is not valid JSON/],
  [`${'{"geometries":['.repeat(5000)}${']}'.repeat(5000)}`, /nested at most/],
])('refuses GeoJSON %#', (text, message) => expect(readPolygons(write('bad.geojson', text))).rejects.toThrow(message));

test('a file tells whether it holds points or polygons', async () => {
  const kinds = async (text: string, name = 'places.csv') =>
    (await readPointsOrPolygons(write(name, text))).features.map((each) => ('polygon' in each ? 'polygon' : each.name));
  expect(await kinds(zonesGeoJson, 'places.json')).toEqual(['polygon', 'polygon']);
  expect(await kinds('{"type":"LineString","coordinates":[[0,0],[1,0],[1,1],[0,0]]}', 'ring.json')).toEqual([
    'polygon',
  ]);
  expect(await kinds('id,x,y\na,0,0\nb,2,0\nc,2,2')).toEqual(['a', 'b', 'c']);
  expect(await kinds('id,x,y\na,0,0\na,2,0\na,2,2')).toEqual(['polygon']);
  await expect(kinds('id,x,y\na,0,0\na,2,0\nb,2,2')).rejects.toThrow(/line 3: "a" also names line 2/);
  await expect(kinds('id,x,y\na,0,0\nb,2,0\na,2,2')).rejects.toThrow(/line 4: "a" also names line 2/);
});

describe('CSV', () => {
  const areas = async (text: string) =>
    (await readPolygons(write('shape.csv', text))).features.map(({ polygon }) => ringArea(polygon.rings[0]));

  test.each([
    '0 0\n0 2\n2 2\n0 0',
    'Y;X\n0;0\n2,0;0\n2;2',
    'id,Easting,Northing,z\n1,0,0,5\n2,2,0,5\n3,2,2,5',
    'x_cm,y_cm\n0,0\n200,0\n200,200',
  ])('one polygon: %j', async (text) => expect(await areas(text)).toEqual([2]));

  test('an id tells polygons apart', async () => {
    const text = 'x,y,zone\n0,0,a\n2,0,a\n2,2,a\n5,5,b\n6,5,b\n6,6,b\n';
    expect(await areas(text)).toEqual([2, 0.5]);
    await expect(areas(`${text}0,2,a`)).rejects.toThrow(/line 8.*"a" was used further up/);
    await expect(areas('1,0,0\n2,2,0\n3,2,2')).rejects.toThrow(/headed "x" and "y"/);
  });

  test('points keep their names as written', async () => {
    const names = async (text: string) =>
      (await readPoints(write('gauges.csv', text))).features.map(({ name }) => name);
    expect(await names('X,Y,Station\n1,2,007\n3,4,"Mill, left"')).toEqual(['007', 'Mill, left']);
    expect(await names('name\tx\ty\n1 River Lane\t1\t2\nInn\t3\t4')).toEqual(['1 River Lane', 'Inn']);
    expect(await names('G1,1,2\nG2,3,4')).toEqual(['G1', 'G2']);
    expect(await names('x,y\n1,2\n3,4')).toEqual(['1', '2']);
    await expect(names('id,x,y\nA,1,2\nA,3,4')).rejects.toThrow(/line 3: "A" also names line 2/);
    expect((await readPoints(write('gauges.csv', 'id,lat,lon\nA,50,9'))).crs).toBe('EPSG:4326');
  });
});

describe.skipIf(!hasProgram('ogr2ogr'))('shapefiles that GDAL writes', () => {
  test.each(['-lco ENCODING=UTF-8', '-lco ENCODING=CP1252 -dim XYZM', '-t_srs EPSG:4326'])('%s', async (flags) => {
    run(`ogr2ogr -overwrite ${flags} zones.shp zones.geojson`);
    expect(await summary(path('zones.shp'), 'EPSG:25832')).toEqual(zones);
    expect(companionFiles(path('zones.shp'))).toEqual(expect.arrayContaining([path('zones.prj'), path('zones.dbf')]));
  });

  test('lines and points, also without their table', async () => {
    write('dam.json', '{"type":"MultiLineString","coordinates":[[[1,2],[3,4]],[[5,6],[7,8]]]}');
    write('marks.json', '{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}');
    run('ogr2ogr dam.shp dam.json');
    run('ogr2ogr -explodecollections marks.shp marks.json');
    rmSync(path('marks.dbf'));
    expect((await readLines(path('dam.shp'))).features.map(({ line }) => line.join())).toEqual(['1,2,3,4', '5,6,7,8']);
    expect((await readPoints(path('marks.shp'))).features[1]).toMatchObject({ name: '2', position: [3, 4] });
  });

  test('a datum that cannot be shifted is refused with the command', async () => {
    run('ogr2ogr -a_srs EPSG:23032 old.shp zones.geojson');
    await expect(summary(path('old.shp'), 'EPSG:25832')).rejects.toThrow(/ED50.*ogr2ogr -t_srs EPSG:25832/);
  });
});
