// Files that declare something beside their plain numbers, each through a whole case.
import { appendFileSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type Case, loadCase, resolveCase } from '../../src/case/index.ts';
import { readPolygons, readRaster } from '../../src/formats/index.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { asciiGrid, range, scratchFolder, zonesGeoJson } from './fixtures.ts';

const { path, write, run } = scratchFolder();

async function domain(mesh: object, keys: object = {}) {
  const loaded = await loadCase({ mesh, time: { end: 1 }, ...keys } as Case, { data: path('') });
  const { model, ...rest } = await resolveCase(loaded);
  const [west, east] = range(model.mesh.points.filter((_, index) => index % 2 === 0));
  return { ...rest, model, width: east - west, bed: range(model.bed) };
}
const terrain = (raster: string, keys?: object) => domain({ raster, cellSize: 10 }, keys);
const outline = (file: unknown, keys?: object) => domain({ outline: file, maxArea: 500 }, keys);
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 4));
const grid = (value: (x: number) => number) => asciiGrid(10, 10, value, { x: 5e5, y: 5e6, size: 10 });
const aux = (file: string, band: string) =>
  write(`${file}.aux.xml`, `<PAMDataset><PAMRasterBand band="1">${band}</PAMRasterBand></PAMDataset>`);
const triangle = (x: number, y: number, side: number) =>
  `POLYGON ((${x} ${y},${x + side} ${y},${x + side} ${y + side},${x} ${y}))`;

write(
  'flat.asc',
  grid(() => 300),
);
write(
  'half.asc',
  grid((x) => (x < 500_050 ? 0 : 5000)),
);

test("ArcInfo's .prj gives the unit of heights", async () => {
  write(
    'arc.asc',
    grid(() => 300),
  );
  const withUnit = (unit: string) => {
    write('arc.prj', `Projection UTM\nZone 15\nDatum NAD83\nZunits ${unit}\nUnits METERS\nXshift 0.0\nParameters\n`);
    return terrain('arc.asc');
  };
  expect((await withUnit('FEET')).bed).toEqual(near(91.44, 91.44));
  expect((await withUnit('100')).bed).toEqual(near(3, 3));
  expect((await withUnit('NO')).bed).toEqual([300, 300]);
  await expect(withUnit('RODS')).rejects.toThrow(/arc.prj: the unit "RODS" is unknown/);
});

test('an .aux.xml file is an input only if it says more than statistics', async () => {
  write(
    'shown.asc',
    grid(() => 300),
  );
  aux('shown.asc', '<Metadata><MDI key="STATISTICS_MEAN">300</MDI></Metadata>');
  expect((await terrain('shown.asc')).inputFiles).toEqual([path('shown.asc')]);
  aux('shown.asc', '<UnitType>international feet</UnitType>');
  expect(await terrain('shown.asc')).toMatchObject({ bed: near(91.44, 91.44), inputFiles: { length: 2 } });
  aux('shown.asc', '<UnitType>cubits</UnitType>');
  await expect(terrain('shown.asc')).rejects.toThrow(/"cubits" is not a known unit of height. Set verticalUnit/);
  expect((await terrain('shown.asc', { bed: { raster: 'shown.asc', verticalUnit: 'cm' } })).bed).toEqual([3, 3]);
  aux('shown.asc', '<Scale>2');
  await expect(terrain('shown.asc')).rejects.toThrow(/shown.asc.aux.xml: this is not valid XML/);
});

test('a projection for the world is replaced or refused, and an unknown code is not taken for metres', async () => {
  write(
    'world.asc',
    grid(() => 1),
  );
  write('world.prj', 'EPSG:6933');
  expect((await terrain('world.asc')).model.crs?.epsg).toBe(32631);
  await expect(terrain('world.asc', { crs: 'EPSG:6933' })).rejects.toThrow(
    /differ from those on the ground by \d+\.\d%/,
  );
  write('world.prj', 'EPSG:19999');
  await expect(terrain('world.asc')).rejects.toThrow(/does not know EPSG:19999, nor its unit/);
  expect((await terrain('world.asc', { crs: 'EPSG:19999' })).width).toBe(100);
});

test('CSV holds shapes as WKT, with their attributes', async () => {
  write('wkt.csv', `WKT,n\n"${triangle(5e5, 5e6, 180)}",0.1\n`);
  expect((await outline('wkt.csv')).width).toBe(180);
  const long = `POLYGON Z ((${Array.from({ length: 4000 }, (_, i) => `${i} ${i * i} 5`).join(', ')}))`;
  for (const text of [
    `name;geom\na;SRID=32632;X\n`.replace('SRID=32632;X', `"SRID=32632;${long}"`),
    `wkt_geom\tname\n${long}\ta\n`,
  ]) {
    const { features } = await readPolygons(write('long.csv', text));
    expect(features).toMatchObject([{ properties: { name: 'a' }, polygon: { rings: [{ length: 8000 }] } }]);
  }
  expect((await readPolygons(write('alone.csv', `WKT\n"${triangle(0, 0, 1)}"\n`))).features).toHaveLength(1);
  await expect(readPolygons(write('cut.csv', 'WKT,n\n"POLYGON ((0 0,1 0,1",1\n'))).rejects.toThrow(
    /line 2, column "WKT"/,
  );
});

test('gauges mix files and points', async () => {
  write('gauges.csv', 'id,x,y\na,500010,5000010\n');
  const gaugesOf = async (...gauges: unknown[]) => (await terrain('flat.asc', { output: { gauges } })).model.gauges;
  const mixed = await gaugesOf('gauges.csv', { b: [500020, 5000020], file: [500030, 5000030] });
  expect(mixed.map(({ name }) => name)).toEqual(['a', 'b', 'file']);
  await expect(gaugesOf({ file: 'gauges.csv' }, { a: [0, 0] })).rejects.toThrow(/"a" is also in output.gauges.0/);
});

test.each([
  ['SQLite format 3\0', /a GeoPackage.*gdal_translate/],
  ['\x89HDF\r\n\x1a\n\0', /an HDF5 or netCDF-4 file/],
  ['LASF\0\0', /a LAS point cloud/],
  ['\x01\0\0\0\0\x07\0\0', /not a GeoTIFF/],
])('a binary file is named: %j', async (start, message) => {
  await expect(readRaster(write('binary', Buffer.from(start, 'latin1')))).rejects.toThrow(message);
});

describe.skipIf(!hasProgram('gdal_translate'))('rasters from GDAL', () => {
  test('coordinates in feet, by a code or in the .aux.xml file', async () => {
    run('gdal_translate -a_srs EPSG:3563 flat.asc code.tif');
    run('gdal_translate -a_srs EPSG:2229 -co PROFILE=BASELINE -co TFW=YES flat.asc plain.tif');
    for (const file of ['code.tif', 'plain.tif']) {
      const { width, bed, warnings } = await terrain(file);
      expect([width, bed[0]]).toEqual(near((100 * 1200) / 3937, (300 * 1200) / 3937));
      expect(warnings.join()).toContain('taken to be in feet');
      await expect(terrain(file, { bed: { raster: file } })).rejects.toThrow(
        /in feet, and it gives no unit for heights/,
      );
    }
  });

  test('a mask, and nodata and a scale in the .aux.xml file', async () => {
    run('gdal_translate -ot Int16 -a_nodata none -mask 1 --config GDAL_TIFF_INTERNAL_MASK YES half.asc mask.tif');
    expect(await terrain('mask.tif')).toMatchObject({ bed: [5000, 5000], width: 50 });
    run('gdal_translate -a_nodata none half.asc bare.tif');
    aux('bare.tif', '<NoDataValue>0</NoDataValue><Scale>0.01</Scale>');
    expect(await terrain('bare.tif')).toMatchObject({ bed: [50, 50], width: 50 });
  });

  test('depths are not taken for heights', async () => {
    run('gdal_translate -a_srs EPSG:32632+5715 flat.asc down.tif');
    await expect(terrain('down.tif')).rejects.toThrow(/counts downwards/);
  });

  test("a mosaic's tiles are inputs, and must be files", async () => {
    run('gdalbuildvrt all.vrt flat.asc');
    expect(await terrain('all.vrt')).toMatchObject({
      bed: [300, 300],
      inputFiles: [path('all.vrt'), path('flat.asc')],
    });
    const text = readFileSync(path('all.vrt'), 'utf8');
    await expect(readRaster(write('lost.vrt', text.replace('flat.asc', 'gone.tif')))).rejects.toThrow(
      /"gone.tif" is not a file/,
    );
    await expect(readRaster(write('loop.vrt', text.replace('flat.asc', 'loop.vrt')))).rejects.toThrow(
      /among its own sources/,
    );
  });
});

describe.skipIf(!hasProgram('ogr2ogr'))('layers from GDAL', () => {
  write('zones.geojson', zonesGeoJson);
  const zones = async (file: string, layer?: string) => {
    const { crs, features } = await readPolygons(path(file), { layer });
    return [
      crs,
      features.map(({ polygon, properties: { Name, n } }) => [
        Name,
        n,
        polygon.rings.map((ring) => [...ring].sort((a, b) => a - b)),
      ]),
    ];
  };

  test.each([
    ['plain.gpkg', ''],
    ['measured.gpkg', ' -dim XYZM'],
    ['curved.gpkg', ' -nlt MULTISURFACE -dim XYZ'],
    ['logged.gpkg', ' --config OGR_SQLITE_JOURNAL WAL'],
    ['packed.shp.zip', ' -lco ENCODING=UTF-8'],
    ['dos.shp', ' -lco ENCODING=CP850'],
    ['header.shp', ' -lco ENCODING=LDID/2'],
  ])('%s', async (file, flags) => {
    run(`ogr2ogr${flags} ${file} zones.geojson`);
    expect(await zones(file)).toEqual(await zones('zones.geojson'));
  });

  test('one of several layers is named', async () => {
    run('ogr2ogr -nln first two.gpkg zones.geojson');
    run('ogr2ogr -update -nln second -limit 1 two.gpkg zones.geojson');
    await expect(outline('two.gpkg')).rejects.toThrow(/several layers.*first.*second/);
    expect((await outline({ file: 'two.gpkg', layer: 'Second' })).width).toBe(10);
    write('two.gpkg-wal', 'edits');
    await expect(zones('two.gpkg', 'first')).rejects.toThrow(/still in the -wal file/);
  });

  test('a shapefile that was edited in place, with an empty .prj and .cpg', async () => {
    write('site.csv', `WKT,n\n"${triangle(0, 0, 90)}",1\n`);
    run('ogr2ogr edited.shp site.csv');
    const shapes = readFileSync(path('edited.shp'));
    const index = readFileSync(path('edited.shx'));
    // The record moves to the end, and leaves a stale one behind.
    index.writeUInt32BE(shapes.length / 2, 100);
    write('edited.shx', index);
    write('edited.shp', Buffer.from(shapes).fill(7, 100));
    appendFileSync(path('edited.shp'), shapes.subarray(100));
    for (const extension of ['prj', 'cpg']) write(`edited.${extension}`, '');
    expect((await outline('edited.shp')).width).toBe(90);
  });

  test("GeoJSON does not take a shapefile's .prj, and a system accepts its own", async () => {
    write('site.csv', `WKT,n\n"${triangle(5e5, 5e6, 100)}",1\n`);
    run('ogr2ogr -a_srs EPSG:32632 site.shp site.csv');
    run('ogr2ogr -lco RFC7946=YES site.geojson site.shp');
    expect((await outline('site.geojson', { crs: 'EPSG:32632' })).width).toBeCloseTo(100, 1);
    write('czech.csv', `WKT,n\n"${triangle(-7e5, -1.1e6, 100)}",1\n`);
    run('ogr2ogr -a_srs EPSG:5514 czech.shp czech.csv');
    expect(await outline('czech.shp', { crs: 'EPSG:5514' })).toMatchObject({ width: 100, warnings: [] });
  });
});
