import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { shellWord } from '../../support/shell.ts';
import { companionCrs, parseCrs } from '../crs/crs.ts';
import { companionFile, fileSize, readPart, type ReadOptions } from '../file.ts';
import { refuse, refuseDamaged } from '../refusal.ts';
import { readText } from '../text/decode.ts';
import { parseUnit } from '../units.ts';
import { crsOfKeys, verticalUnitOfKeys, type GeoKeys } from './geokeys.ts';
import type { GeoTransform } from '../../model/raster.ts';
import { checkGrid, type RasterSource } from './source.ts';
import { TiffBlocks } from './tiff-blocks.ts';

const PIXEL_IS_POINT = 2;
/** The package asks for this much at a guess, whatever the size of the file. */
const GUESSED_LENGTH = 8192;
const LONGEST_TAG = 2 ** 27;

async function openImage(file: string): Promise<GeoTIFFImage> {
  const longest = Math.min(Math.max(fileSize(file), GUESSED_LENGTH), LONGEST_TAG);
  // The package's own source pads a short file with zeros, and allocates whatever length a tag claims.
  const fetch = (slices: { offset: number; length: number }[]): Promise<ArrayBuffer[]> => {
    if (slices.some(({ length }) => length > longest)) throw new Error('a tag is longer than the file');
    return Promise.resolve(slices.map(({ offset, length }) => new Uint8Array(readPart(file, offset, length)).buffer));
  };
  const tiff = await GeoTIFF.fromSource({ fetch } as unknown as Parameters<typeof GeoTIFF.fromSource>[0]);
  // Tags that it loads on demand are always read as little-endian.
  tiff.parser.eager = true;
  return tiff.getImage();
}

function shifted([x, a, b, y, c, d]: readonly number[], cells: number): GeoTransform {
  return [x + cells * (a + b), a, b, y + cells * (c + d), c, d];
}

function transformOf(file: string, image: GeoTIFFImage, keys: GeoKeys): GeoTransform {
  const tags = image.fileDirectory;
  const [matrix, scale, tie] = (['ModelTransformation', 'ModelPixelScale', 'ModelTiepoint'] as const).map(
    (tag) => tags.getValue(tag) as ArrayLike<number> | undefined,
  );
  const shift = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? -0.5 : 0;
  if (scale && tie) {
    return shifted([tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * scale[1], 0, -scale[1]], shift);
  }
  if (matrix) return shifted([matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]], shift);
  const worldFile = companionFile(file, 'tfw') ?? companionFile(file, 'wld');
  if (worldFile) {
    const [a, c, b, d, x, y] = readText(worldFile).trim().replaceAll(',', '.').split(/\s+/).map(Number);
    return shifted([x, a, b, y, c, d], -0.5);
  }
  const command = tie ? 'gdalwarp' : 'gdal_translate -a_ullr WEST NORTH EAST SOUTH';
  return refuse(file, `it has no grid position on the map. Give it one with: ${command} ${shellWord(file)} placed.tif`);
}

/** GDAL keeps a band's scale, offset and unit in a tag of XML. */
function bandItem(image: GeoTIFFImage, role: string): string | undefined {
  const xml = String(image.fileDirectory.toObject().GDAL_METADATA);
  return new RegExp(`<Item[^<>]{0,80} sample="0" role="${role}">([^<]*)<`).exec(xml)?.[1];
}

/** With a vertical system, the scale and the offset are the third axis of the grid's position. */
function scaling(image: GeoTIFFImage, keys: GeoKeys): [scale: number, offset: number] {
  const [scale, offset] = [bandItem(image, 'scale'), bandItem(image, 'offset')];
  const zScale = image.fileDirectory.getValue('ModelPixelScale')?.[2];
  const tie = image.fileDirectory.getValue('ModelTiepoint');
  if (!scale && !offset && keys.VerticalCSTypeGeoKey && zScale && tie) return [zScale, tie[5] - tie[2] * zScale];
  const pair: [number, number] = [Number(scale ?? 1), Number(offset ?? 0)];
  if (!pair.every(Number.isFinite)) throw new Error('its scale or offset is not a number');
  return pair;
}

function nodataTest(nodata: number, isSingle: boolean): (value: number) => boolean {
  const stored = isSingle ? Math.fround(nodata) : nodata;
  // The largest single-precision number is often declared with too few digits to match.
  if (isSingle && Math.abs(nodata) > 3.4e38) return (value) => value * Math.sign(nodata) > 3.4e38;
  return (value) => value === stored;
}

async function describe(file: string, options: ReadOptions): Promise<RasterSource> {
  const image = await openImage(file);
  const bands = image.getSamplesPerPixel();
  if (bands >= 3 && image.getBitsPerSample() === 8) {
    refuse(file, 'this is a colour picture, not a grid of values. Export the raw data, not the rendered image.');
  }
  if (bands > 1) options.warn?.(`${file}: it has ${bands} bands, and the first was read.`);
  const keys: GeoKeys = image.getGeoKeys() ?? {};
  // A damaged tag may hold a list.
  const [columns, rows] = [image.getWidth(), image.getHeight()].map(Number);
  const grid = { columns, rows, transform: transformOf(file, image, keys) };
  checkGrid(file, grid);
  const blocks = new TiffBlocks(file, image);
  const definition = await crsOfKeys(keys);
  const crs = definition === undefined ? await companionCrs(file) : await parseCrs(definition, file);
  const unit = parseUnit(bandItem(image, 'unittype') ?? '');
  const declared = image.fileDirectory.getValue('GDAL_NODATA');
  const nodata = parseFloat(String(declared).replace(/inf/i, 'Infinity'));
  const isNodata = nodataTest(nodata, blocks.isSingle);
  const [scale, offset] = scaling(image, keys);
  const conversion = {
    convert: (value: number): number => (isNodata(value) ? NaN : value * scale + offset),
    absent: declared === undefined ? 0 : NaN,
    exact: scale === 1 && offset === 0,
  };
  return {
    file,
    ...grid,
    crs: crs?.definition,
    verticalUnit: unit?.dimension === 'length' ? unit.factor : ((await verticalUnitOfKeys(keys)) ?? crs?.verticalUnit),
    read: (window) => blocks.read(window, conversion).catch((error) => refuseDamaged(file, 'GeoTIFF', error)),
  };
}

export function openGeoTiff(file: string, options: ReadOptions): Promise<RasterSource> {
  return describe(file, options).catch((error) => refuseDamaged(file, 'GeoTIFF', error));
}
