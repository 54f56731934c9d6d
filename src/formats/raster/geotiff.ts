import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import type { GeoTransform } from '../../model/raster.ts';
import { parseCrs } from '../crs/crs.ts';
import { readPrj } from '../crs/prj.ts';
import { companionFile, fileSize, readPart, type ReadOptions } from '../file.ts';
import { refuse, refuseDamaged } from '../refusal.ts';
import { readText } from '../text/decode.ts';
import { readAuxXml } from './aux-xml.ts';
import { crsOfKeys, verticalUnitOfKeys, type GeoKeys } from './geokeys.ts';
import { type BandReader, checkBands, type Declarations, type StoredRaster } from './stored.ts';
import { TiffBlocks } from './tiff-blocks.ts';

/** Among the flags of an image's type. */
const [OVERVIEW, MASK] = [1, 4];
const MOST_IMAGES = 64;
const PIXEL_IS_POINT = 2;
/** The package asks for this much at a guess, whatever the size of the file. */
const GUESSED_LENGTH = 8192;
const LONGEST_TAG = 2 ** 27;

async function openTiff(file: string): Promise<GeoTIFF> {
  const longest = Math.min(Math.max(fileSize(file), GUESSED_LENGTH), LONGEST_TAG);
  // The package's own source pads a short file with zeros, and allocates whatever length a tag claims.
  const fetch = (slices: { offset: number; length: number }[]): Promise<ArrayBuffer[]> => {
    if (slices.some(({ length }) => length > longest)) throw new Error('a tag is longer than the file');
    return Promise.resolve(slices.map(({ offset, length }) => new Uint8Array(readPart(file, offset, length)).buffer));
  };
  const tiff = await GeoTIFF.fromSource({ fetch } as unknown as Parameters<typeof GeoTIFF.fromSource>[0]);
  // Tags that it loads on demand are always read as little-endian.
  tiff.parser.eager = true;
  return tiff;
}

/** The mask is a further image in the file, among the overviews. */
async function findMask(tiff: GeoTIFF, first: GeoTIFFImage): Promise<GeoTIFFImage | undefined> {
  for (let index = 1, image = first; index < MOST_IMAGES && image.fileDirectory.nextIFDByteOffset !== 0; index++) {
    image = await tiff.getImage(index);
    const type = Number(image.fileDirectory.toObject().NewSubfileType ?? 0);
    if ((type & (OVERVIEW | MASK)) === MASK) return image;
    if (type === 0) break;
  }
  return undefined;
}

function shifted([x, a, b, y, c, d]: readonly number[], cells: number): GeoTransform {
  return [x + cells * (a + b), a, b, y + cells * (c + d), c, d];
}

function transformOf(
  file: string,
  image: GeoTIFFImage,
  keys: GeoKeys,
  { warn }: ReadOptions,
): GeoTransform | undefined {
  const tags = image.fileDirectory;
  const [matrix, scale, tie] = (['ModelTransformation', 'ModelPixelScale', 'ModelTiepoint'] as const).map(
    (tag) => tags.getValue(tag) as ArrayLike<number> | undefined,
  );
  const shift = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? -0.5 : 0;
  if (scale && tie) {
    if (scale[1] < 0)
      warn?.(`${file}: its cell height is negative. Like GDAL, Freshet takes its first row as the northern.`);
    const height = Math.abs(scale[1]);
    return shifted([tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * height, 0, -height], shift);
  }
  return matrix && shifted([matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]], shift);
}

function worldFileTransform(file: string, { uses }: ReadOptions): GeoTransform | undefined {
  const path = ['tfw', 'tifw', 'tiffw', 'wld'].map((ending) => companionFile(file, ending)).find(Boolean);
  if (!path) return undefined;
  uses?.(path);
  const [a, c, b, d, x, y] = readText(path).trim().replaceAll(',', '.').split(/\s+/).map(Number);
  return shifted([x, a, b, y, c, d], -0.5);
}

/** GDAL keeps a band's scale, offset and unit in a tag of XML. `key` matches an item's role or name. */
function bandItem(image: GeoTIFFImage, band: number, key: string): string | undefined {
  const xml = String(image.fileDirectory.toObject().GDAL_METADATA);
  const item = new RegExp(
    `<Item(?=[^<>]{0,120} sample="${band}")[^<>]{0,120} (?:role|name)="(?:${key})"[^<>]{0,120}>([^<]*)<`,
    'i',
  );
  return item.exec(xml)?.[1].trim();
}

/** With a vertical system, the scale and the offset are the third axis of the grid's position. */
function scaling(image: GeoTIFFImage, band: number, keys: GeoKeys): Pick<Declarations, 'scale' | 'offset'> {
  const [scale, offset] = [bandItem(image, band, 'scale'), bandItem(image, band, 'offset')];
  const zScale = image.fileDirectory.getValue('ModelPixelScale')?.[2];
  const tie = image.fileDirectory.getValue('ModelTiepoint');
  if (!scale && !offset && keys.VerticalCSTypeGeoKey && zScale && tie) {
    return { scale: zScale, offset: tie[5] - tie[2] * zScale };
  }
  return { scale: Number(scale ?? 1), offset: Number(offset ?? 0) };
}

function nodataOf(image: GeoTIFFImage): number | undefined {
  const { GDAL_NODATA: tag, GDAL_METADATA: xml } = image.fileDirectory.toObject();
  const text = (tag as string | undefined) ?? /name="NODATA_VALUES">([^<\s]+)</.exec(String(xml))?.[1];
  return text === undefined ? undefined : parseFloat(String(text).replace(/inf/i, 'Infinity').replace(',', '.'));
}

function alphaBandOf(image: GeoTIFFImage): number | undefined {
  const extras = Array.from((image.fileDirectory.toObject().ExtraSamples ?? []) as ArrayLike<number>);
  const bands = image.getSamplesPerPixel();
  const index = extras.findLastIndex((kind) => kind === 1 || kind === 2);
  if (index >= 0) return bands - extras.length + index;
  return bandItem(image, bands - 1, 'colorinterp') === 'Alpha' ? bands - 1 : undefined;
}

async function systemOf(file: string, keys: GeoKeys): Promise<Pick<Declarations, 'crs' | 'verticalUnit'>> {
  const definition = await crsOfKeys(file, keys);
  const crs = definition === undefined ? undefined : await parseCrs(definition, file);
  const declared = crs ? { crs, verticalUnit: crs.verticalUnit } : await readPrj(file);
  return { crs: declared.crs, verticalUnit: (await verticalUnitOfKeys(keys)) ?? declared.verticalUnit };
}

/** As in GDAL, the .aux.xml file overrules the tags on place and nodata, and they overrule a world file. */
async function describe(file: string, band: number, options: ReadOptions): Promise<StoredRaster> {
  const tiff = await openTiff(file);
  const image = await tiff.getImage();
  const keys: GeoKeys = image.getGeoKeys() ?? {};
  const aux = await readAuxXml(file, band, options);
  const bands = image.getSamplesPerPixel();
  if (!(band >= 0 && band < bands)) refuse(file, `it has no band ${band + 1}.`);
  const alpha = [aux.alphaBand ?? alphaBandOf(image)].filter(
    (each) => each !== undefined && each !== band && each < bands,
  );
  checkBands(file, bands - alpha.length, image.getBitsPerSample() === 8, options);
  // A damaged tag may hold a list.
  const [columns, rows] = [image.getWidth(), image.getHeight()].map(Number);
  const blocks = new TiffBlocks(file, image);
  const reader =
    (from: TiffBlocks, index: number, absent: number = 0): BandReader =>
    (window) =>
      from.read(window, index, absent).catch((error) => refuseDamaged(file, 'GeoTIFF', error));
  const mask = await findMask(tiff, image);
  if (mask && (mask.getWidth() !== columns || mask.getHeight() !== rows)) throw new Error('its mask has another size');
  const nodata = aux.nodata ?? nodataOf(image);
  const { scale, offset } = scaling(image, band, keys);
  const unit = bandItem(image, band, 'unittype') ?? bandItem(image, band, 'units?');
  const tagged: Declarations = { ...((scale !== 1 || offset !== 0) && { scale, offset }), ...(unit && { unit }) };
  for (const key of ['scale', 'offset', 'unit'] as const) {
    if ((aux[key] ?? tagged[key]) === (tagged[key] ?? aux[key])) continue;
    options.warn?.(
      `${file}: its ${key} ${tagged[key]} was taken, but its .aux.xml file says ${aux[key]}. Correct one.`,
    );
  }
  return {
    file,
    columns,
    rows,
    isSingle: blocks.isSingle,
    transform: aux.transform ?? transformOf(file, image, keys, options) ?? worldFileTransform(file, options),
    ...(aux.crs ? { verticalUnit: await verticalUnitOfKeys(keys) } : await systemOf(file, keys)),
    nodata,
    ...aux,
    ...tagged,
    read: reader(blocks, band, nodata === undefined ? 0 : NaN),
    masks: [...alpha.map((index) => reader(blocks, index!)), ...(mask ? [reader(new TiffBlocks(file, mask), 0)] : [])],
  };
}

export function openGeoTiff(file: string, band: number, options: ReadOptions): Promise<StoredRaster> {
  return describe(file, band, options).catch((error) => refuseDamaged(file, 'GeoTIFF', error));
}
