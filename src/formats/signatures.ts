export interface BinaryKind {
  /** Completes "this is ...". */
  name: string;
  /** For a file that no reader takes as it is. */
  remedy?: string;
}

const SAVE_AS_CSV = 'Save the sheet as CSV.';
const UNPACK = 'Unpack it first.';

/** By the first bytes, and by the extension where formats share a container. */
const kinds: [start: string, name: string, remedy?: string, extension?: RegExp][] = [
  ['PK\x03\x04', 'an Excel workbook', SAVE_AS_CSV, /\.xls[xmb]$/i],
  ['PK\x03\x04', 'an OpenDocument spreadsheet', SAVE_AS_CSV, /\.ods$/i],
  ['PK\x03\x04', 'a KMZ file', undefined, /\.kmz$/i],
  ['PK\x03\x04', 'a QGIS project', 'Name the file of one of its layers.', /\.qgz$/i],
  ['PK\x03\x04', 'a zip archive or an Excel workbook', 'Unpack it, or save the sheet as CSV.'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook in the old format, or with a password', 'Save it as .xlsx or CSV.'],
  ['\x1f\x8b', 'compressed', 'Unpack it with gunzip.'],
  ['7z\xbc\xaf', 'a 7-Zip archive', UNPACK],
  ['Rar!\x1a', 'a RAR archive', UNPACK],
  ['BZh91AY', 'a bzip2 archive', UNPACK],
  ['\xfd7zXZ', 'an xz archive', UNPACK],
  ['version https://git-lfs', 'a Git LFS pointer', 'Get the real file with `git lfs pull`.'],
  ['SQLite format 3\0', 'a GeoPackage or another SQLite database'],
  ...['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].map((start): [string, string] => [start, 'a TIFF raster']),
  ['\x89HDF', 'an HDF5 or netCDF-4 file'],
  ...['\x01', '\x02', '\x05'].map((version): [string, string] => [`CDF${version}`, 'a netCDF file']),
  ['\0\0\x27\x0a', 'a shapefile'],
  ['fgb\x03', 'a FlatGeobuf file'],
  ['PAR1\x15', 'a Parquet file'],
  ['AC10', 'an AutoCAD drawing', 'Save it as DXF, and convert that with ogr2ogr.', /\.dwg$/i],
  ['ZDSS', 'a HEC-DSS file', 'Export the record as CSV.'],
  ['LASF', 'a LAS point cloud', 'Make a raster of its ground points.'],
  ['EHFA_HEADER', 'an ERDAS Imagine raster'],
  ['GRIB', 'a GRIB file', undefined, /\.gri?b2?$/i],
  ['\x89PNG', 'a PNG picture'],
  ['\xff\xd8\xff', 'a JPEG picture'],
  ['\0\0\0\x0cjP', 'a JPEG 2000 raster'],
  ['%PDF-', 'a PDF document', 'Get the data that it was made from.'],
  ['MATLAB 5.0', 'a MATLAB file', 'Save the data as CSV.'],
  ['\x93NUMPY', 'a NumPy array', 'Save the data as CSV.'],
  ['\0\0\0\x50', 'a Selafin file'],
  ['\x03', 'a dBase table', 'Save it as CSV.', /\.dbf$/i],
];

/** What a file that is not text is, where its first bytes tell. */
export function binaryKind(head: Buffer, file: string): BinaryKind | undefined {
  const start = head.toString('latin1', 0, 32);
  const found = kinds.find(([bytes, , , extension]) => start.startsWith(bytes) && (extension?.test(file) ?? true));
  return found && { name: found[1], remedy: found[2] };
}
