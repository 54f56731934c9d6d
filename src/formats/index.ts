export { companionFiles } from './file.ts';
export { limits } from './limits.ts';
export { parseUnit } from './units.ts';
export { decodeText, readText } from './text/decode.ts';

export { columnNumbers } from './table/columns.ts';
export { parseDate } from './table/dates.ts';
export { readObserved } from './table/observed.ts';
export { openTable } from './table/open.ts';
export { readRating, readSeries, type SeriesOptions, type SeriesQuantity } from './table/series.ts';
export { findColumn, readTable } from './table/table.ts';

export { readMesh, reprojectMesh } from './mesh/read.ts';

export { featureProperty, makePolygon } from './vector/features.ts';
export type { FeatureSet, LineFeature, PointFeature, PolygonFeature, Properties } from './vector/features.ts';
export { readLines, readPoints, readPointsOrPolygons, readPolygons, type VectorOptions } from './vector/read.ts';

export { gridToWorld, rasterExtent } from '../model/raster.ts';
export type { Extent, Raster } from '../model/raster.ts';
export { bilinearSampler, nearestSampler } from '../model/sample-raster.ts';
export { fillNodata, findNodata, type NodataUnderMesh } from './raster/nodata.ts';
export { describeRaster, readRaster, type RasterOptions } from './raster/read.ts';

export { createTransform, looksLikeDegrees, metricCrs, parseCrs, sameCrs, WGS84 } from './crs/crs.ts';
export { isStretchedAt, MOST_STRETCH, stretchOf, unknownUnit } from './crs/crs.ts';
