// What GDAL says of a raster in XML: in the .aux.xml file beside it, and with the same words in a VRT.
import { existsSync, statSync } from 'node:fs';
import type { GeoTransform } from '../../model/raster.ts';
import { shellWord } from '../../support/shell.ts';
import { parseCrs } from '../crs/crs.ts';
import type { ReadOptions } from '../file.ts';
import { refuse } from '../refusal.ts';
import { readXml, type XmlNode } from '../text/xml.ts';
import type { Declarations } from './stored.ts';

function item(node: XmlNode | undefined, key: RegExp): string | undefined {
  const lists = node?.all('Metadata').filter((list) => !list.attribute('domain')) ?? [];
  return lists.flatMap((list) => list.all('MDI')).find((each) => key.test(each.attribute('key') ?? ''))?.text;
}

function transformIn(file: string, root: XmlNode): GeoTransform | undefined {
  const numbers = root.first('GeoTransform')?.text.split(',').map(Number);
  if (numbers && (numbers.length !== 6 || !numbers.every(Number.isFinite))) {
    refuse(file, 'its GeoTransform is not six numbers. Export the raster again.');
  }
  return numbers as GeoTransform | undefined;
}

export function bandOf(bands: XmlNode[], index: number): XmlNode | undefined {
  return bands.find((band, position) => Number(band.attribute('band') ?? position + 1) === index + 1);
}

/** Only what the XML states is in the result. */
export async function declarationsIn(
  file: string,
  root: XmlNode,
  bands: XmlNode[],
  index: number,
): Promise<Declarations> {
  const band = bandOf(bands, index);
  const esri = [root, ...root.all('Metadata')].flatMap((node) => node.all('GeodataXform')).at(0);
  const transform = transformIn(file, root);
  if (!transform && (root.first('GCPList') ?? esri?.first('SourceGCPs'))?.all().length) {
    const raster = shellWord(file.replace(/\.aux\.xml$/i, ''));
    refuse(file, `it places the raster by control points. Put it on a grid with: gdalwarp ${raster} placed.tif`);
  }
  const system = root.first('SRS')?.text || esri?.first('SpatialReference')?.first('WKT')?.text;
  const crs = system ? await parseCrs(system, file) : undefined;
  const alpha = bands.findLast((each) => each.first('ColorInterp')?.text === 'Alpha');
  const stated: Declarations = {
    transform,
    crs,
    verticalUnit: crs?.verticalUnit,
    nodata: band?.number('NoDataValue'),
    scale: band?.number('Scale'),
    offset: band?.number('Offset'),
    unit: band?.first('UnitType')?.text || item(band, /^units?$/i),
    alphaBand: alpha && Number(alpha.attribute('band')) - 1,
  };
  return Object.fromEntries(Object.entries(stated).filter(([, value]) => value !== undefined));
}

/** One that holds only statistics is no input, since QGIS writes such a file whenever it shows the raster. */
export async function readAuxXml(file: string, band: number, { uses }: ReadOptions): Promise<Declarations> {
  const path = [`${file}.aux.xml`, `${file}.AUX.XML`].find((each) => existsSync(each));
  if (!path || statSync(path).size === 0) return {};
  const root = await readXml(path);
  const stated = await declarationsIn(path, root, root.all('PAMRasterBand'), band);
  if (Object.keys(stated).length > 0) uses?.(path);
  return stated;
}
