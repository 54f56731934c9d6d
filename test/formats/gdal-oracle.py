"""Writes rasters with each option of GDAL that changes their meaning, and prints as JSON what GDAL reads from them.

Arguments: the folder, and the share of the plain options to sample.
"""
import json
import os
import random
import sys

import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
os.chdir(sys.argv[1])
WIDTH, HEIGHT = 21, 19
NUMBERS = np.random.default_rng(1).integers(1, 100, (HEIGHT, WIDTH))
HOLE = np.fromfunction(lambda row, column: (row < 16) & (column < 16), (HEIGHT, WIDTH))
FEET = 0.3048
made = {}
random.seed(1)


def system(text):
    srs = osr.SpatialReference()
    srs.SetFromUserInput(text)
    srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return srs


def source(kind="Float32", srs="EPSG:32632", at=(5e5, 10, 0, 5e6, 0, -10), nodata=None, unit=None, scale=None,
           mask=False, alpha=False, point=False, shift=0):
    data = gdal.GetDriverByName("MEM").Create("", WIDTH, HEIGHT, 1 + alpha, gdal.GetDataTypeByName(kind))
    data.SetGeoTransform(at)
    data.SetSpatialRef(srs if isinstance(srs, osr.SpatialReference) else system(srs))
    band = data.GetRasterBand(1)
    band.WriteArray(NUMBERS + shift if nodata is None else np.where(HOLE, nodata, NUMBERS + shift))
    if nodata is not None:
        band.SetNoDataValue(nodata)
    if unit:
        band.SetUnitType(unit)
    if scale:
        band.SetScale(scale)
        band.SetOffset(7)
    if mask:
        data.CreateMaskBand(gdal.GMF_PER_DATASET)
        band.GetMaskBand().WriteArray(255 * ~HOLE)
    if alpha:
        data.GetRasterBand(2).SetColorInterpretation(gdal.GCI_AlphaBand)
        data.GetRasterBand(2).WriteArray(255 * ~HOLE)
    if point:
        data.SetMetadataItem("AREA_OR_POINT", "Point")
    return data


def write(label, options="", driver="GTiff", inside=False, metres=1, **properties):
    name = f"{len(made)}.{ {'AAIGrid': 'asc'}.get(driver, 'tif') }"
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES" if inside else "NO")
    gdal.GetDriverByName(driver).CreateCopy(name, source(**properties), options=options.split())
    made[name] = (f"{driver} {label} {options}".strip(), metres)
    return name


def sample(*words, **properties):
    if random.random() < float(sys.argv[2]):
        write(*words, **properties)


def virtual(label, build, metres=1):
    name = f"{len(made)}.vrt"
    build(name).FlushCache()
    made[name] = (f"VRT {label}", metres)
    return name


def beside(name, xml):
    with open(f"{name}.aux.xml", "w") as file:
        file.write(f"<PAMDataset>{xml}</PAMDataset>")


TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"
for kind in "Byte UInt16 Int16 UInt32 Int32 Int64 Float32 Float64 CFloat32".split():
    for options in "", "COMPRESS=LZW PREDICTOR=2", f"ENDIANNESS=BIG COMPRESS=DEFLATE {TILES}":
        sample(kind, options, kind=kind)
for codec in "PACKBITS LZW DEFLATE ZSTD LZMA LERC LERC_DEFLATE LERC_ZSTD".split():
    sample("", f"COMPRESS={codec}", shift=0.37, nodata=-9999)
for options in "COMPRESS=ZSTD PREDICTOR=3", "COMPRESS=LZW PREDICTOR=3 BIGTIFF=YES", "DISCARD_LSB=8", "NBITS=16", "STREAMABLE_OUTPUT=YES":
    sample("", options, shift=0.37)
for options in "NBITS=1", "NBITS=7", f"NBITS=4 {TILES}", "COMPRESS=JPEG", "PHOTOMETRIC=MINISWHITE", "PHOTOMETRIC=PALETTE", "NBITS=1 COMPRESS=CCITTFAX4":
    sample("", options, kind="Byte")
sample("", "PIXELTYPE=SIGNEDBYTE", kind="Byte", shift=100)
sample("", "NBITS=12", kind="UInt16", shift=3000)
sample("", "NBITS=12 ENDIANNESS=BIG", kind="UInt16", shift=3000)
sample("", "NBITS=24", kind="UInt32")
sample("", f"SPARSE_OK=YES {TILES}", nodata=-1)

PROPERTIES = {
    "nodata": dict(nodata=-9999), "nodata 0": dict(kind="Int16", nodata=0), "nodata NaN": dict(nodata=np.nan),
    "lowest nodata": dict(nodata=float(np.finfo("f").min), shift=0.5), "fractional nodata": dict(nodata=-99.9),
    "scale": dict(kind="Int16", scale=0.01), "feet": dict(unit="ft", metres=FEET), "centimetres": dict(unit="cm", metres=0.01),
    "mask": dict(mask=True), "inner mask": dict(mask=True, inside=True), "point": dict(point=True),
    "feet above NAVD88": dict(srs="EPSG:32632+8228", metres=FEET), "south up": dict(at=(5e5, 10, 0, 5e6, 0, 10)),
    "oblong": dict(at=(5e5, 10, 0, 5e6, 0, -4)),
}
for label, properties in PROPERTIES.items():
    for options in "", "PROFILE=GeoTIFF", "PROFILE=BASELINE", "PROFILE=BASELINE TFW=YES", "GEOTIFF_VERSION=1.1":
        sample(label, options, **properties)
    sample(label, driver="COG", **properties)
    for options in "", "DECIMAL_PRECISION=2", "SIGNIFICANT_DIGITS=4", "FORCE_CELLSIZE=YES":
        sample(label, options, "AAIGrid", **properties)
for options in "", "INTERLEAVE=BAND", "ALPHA=PREMULTIPLIED", "PROFILE=BASELINE":
    for kind in "Byte", "UInt16":
        sample(f"alpha {kind}", options, kind=kind, alpha=True)
for options in "", "PROFILE=BASELINE TFW=YES":
    sample("turned", options, at=(5e5, 8, 6, 5e6, 6, -8), point=True)

in_feet = system("EPSG:26915")
in_feet.SetLinearUnitsAndUpdateParameters("foot", FEET)
SYSTEMS = ["EPSG:2263", "EPSG:3857", "EPSG:2056", "EPSG:5514", "EPSG:3563", "EPSG:2053", "ESRI:102003", in_feet] + [
    f"+proj={terms} +x_0=4e5 +y_0=4.9e6 {'' if 'ellps' in terms else '+datum=WGS84'}" for terms in [
        "tmerc +lat_0=45 +lon_0=7 +k=0.9999 +units=us-ft", "tmerc +lon_0=7 +ellps=bessel +towgs84=598,73,418",
        "tmerc +lon_0=7 +to_meter=2", "lcc +lat_1=44 +lat_2=46 +lat_0=45 +lon_0=7", "lcc +lat_1=44 +lat_0=44 +k_0=0.999",
        "aea +lat_1=30 +lat_2=50 +lat_0=40 +lon_0=7", "laea +lat_0=52 +lon_0=10", "sterea +lat_0=52 +lon_0=5 +k=0.9999",
        "stere +lat_0=90 +lat_ts=70 +lon_0=-45", "stere +lat_0=-90 +k=0.994", "stere +lat_0=40 +lon_0=7",
        "merc +lat_ts=41 +lon_0=100", "merc +k=0.997 +lon_0=110", "cass +lat_0=10 +lon_0=7", "poly +lon_0=-54",
        "omerc +lat_0=4 +lonc=102 +alpha=53 +gamma=50 +k=0.9998", "omerc +no_uoff +lat_0=4 +lonc=102 +alpha=53 +gamma=50",
        "somerc +lat_0=47 +lon_0=7", "cea +lat_ts=30", "sinu", "moll", "aeqd +lat_0=40 +lon_0=7",
        "eqdc +lat_1=30 +lat_2=50 +lat_0=40",
    ]
]
for srs in SYSTEMS:
    label = srs if isinstance(srs, str) else "UTM in feet"
    at = (-7e5, 10, 0, -1.1e6, 0, -10) if label == "EPSG:5514" else (5e4, 10, 0, 3e6, 0, -10) if label == "EPSG:2053" else (5e5, 10, 0, 5e6, 0, -10)
    for driver, options in ("GTiff", ""), ("GTiff", "GEOTIFF_KEYS_FLAVOR=ESRI_PE"), ("GTiff", "PROFILE=BASELINE"), ("AAIGrid", ""):
        sample(label, options, driver, srs=srs, at=at, unit="m")

BAND = '<PAMRasterBand band="1">{}</PAMRasterBand>'
beside(write("overruled scale", scale=0.5), BAND.format("<Scale>0.1</Scale><Offset>3</Offset>"))
beside(write("overruled nodata", nodata=0), BAND.format("<NoDataValue>50</NoDataValue>"))
beside(write("overruled place"), "<SRS>EPSG:32633</SRS><GeoTransform>4e5,2,0,4e6,0,-2</GeoTransform>")
esri = system("EPSG:32633").ExportToWkt(["FORMAT=WKT1_ESRI"])
beside(write("ArcGIS", "PROFILE=BASELINE TFW=YES"), f'<Metadata domain="xml:ESRI" format="xml"><GeodataXform><SpatialReference><WKT>{esri}</WKT></SpatialReference></GeodataXform></Metadata>')

west = write("tile", nodata=-1)
east = write("tile", nodata=-1, at=(5e5 + 150, 10, 0, 5e6 - 30, 0, -10))
coarse = write("tile", nodata=-1, at=(5e5 + 100, 20, 0, 5e6, 0, -20))
masked, scaled, feet = write("tile", mask=True), write("tile", scale=0.1), write("tile", unit="ft", metres=FEET)
mosaic = virtual("overlap", lambda name: gdal.BuildVRT(name, [west, east]))
virtual("two sizes", lambda name: gdal.BuildVRT(name, [coarse, west], resolution="highest"))
virtual("own nodata", lambda name: gdal.BuildVRT(name, [west, east], VRTNodata=-5))
virtual("window", lambda name: gdal.Translate(name, mosaic, srcWin=[9, 4, 20, 15]))
virtual("mask", lambda name: gdal.BuildVRT(name, [masked]))
virtual("scale", lambda name: gdal.BuildVRT(name, [scaled]))
virtual("unscaled", lambda name: gdal.Translate(name, scaled, unscale=True))
virtual("rounded", lambda name: gdal.Translate(name, scaled, unscale=True, outputType=gdal.GDT_Int16))
virtual("feet", lambda name: gdal.BuildVRT(name, [feet]), FEET)
virtual("alpha", lambda name: gdal.BuildVRT(name, [write("tile", kind="Byte")], addAlpha=True))
virtual("warped", lambda name: gdal.Warp(name, west, dstSRS="EPSG:32633"))


def as_read(name, label, metres):
    data = gdal.Open(name)
    band = data.GetRasterBand(1)
    values = np.real(band.ReadAsArray()).astype(float) * (band.GetScale() or 1) + (band.GetOffset() or 0)
    is_valid = (band.GetMaskBand().ReadAsArray() > 0) & ~np.isnan(values)
    transform, srs = data.GetGeoTransform(), data.GetSpatialRef()
    # A format that cannot hold the unit loses it. gdalbuildvrt drops it, but its tiles keep it.
    has_unit = band.GetUnitType() or (srs and srs.IsCompound()) or name.endswith("vrt")
    place = None
    if srs and srs.IsProjected():
        srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        place = osr.CoordinateTransformation(srs, system("EPSG:4326")).TransformPoint(transform[0], transform[3])[:2]
        place = place if np.isfinite(place).all() else None
    values = np.where(is_valid, values * (metres if has_unit else 1), None).ravel().tolist()
    return dict(name=name, label=label, transform=transform, place=place, values=values)


print(json.dumps([as_read(name, *what) for name, what in made.items()]))
