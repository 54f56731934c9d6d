"""Prints what PROJ says of EPSG's projected systems, one line of JSON each. Arguments: every how many, and extra codes."""
import json
import math
import random
import sys
import warnings

from pyproj import CRS, Transformer, database
from pyproj.enums import PJType

warnings.simplefilter("ignore")


def describe(code):
    crs = CRS.from_epsg(code)
    west, south, east, north = crs.area_of_use.bounds
    east += 360 * (east < west)
    base = crs.geodetic_crs
    meridian = math.degrees(base.prime_meridian.longitude * base.prime_meridian.unit_conversion_factor)
    degrees = math.degrees(base.axis_info[0].unit_conversion_factor)
    project = Transformer.from_crs(base, crs, always_xy=True)
    from_wgs84 = Transformer.from_crs(4326, crs, always_xy=True)
    geod, metres = crs.get_geod(), crs.axis_info[0].unit_conversion_factor

    def own(lon, lat):
        return project.transform((lon - meridian) / degrees, lat / degrees)

    points = []
    for across, up in (0.5, 0.5), (0.3, 0.35), (0.7, 0.6):
        lon, lat = (west + across * (east - west) + 180) % 360 - 180, south + up * (north - south)
        at = own(lon, lat)
        scales = [metres * math.dist(at, own(*geod.fwd(lon, lat, way, 100)[:2])) / 100 for way in (0, 45, 90, 135)]
        stretch = max(abs(scale - 1) for scale in scales)
        points.append({"lonLat": [lon, lat], "own": at, "fromWgs84": from_wgs84.transform(lon, lat), "stretch": stretch})
    return {
        "code": code,
        "method": crs.coordinate_operation.method_name,
        "metres": metres,
        "ellipsoid": f"+a={geod.a} +b={geod.b}",
        "points": points,
        "esri": wkt_of(crs, "WKT1_ESRI"),
        "gdal": wkt_of(crs, "WKT1_GDAL"),
    }


def wkt_of(crs, dialect):
    try:
        return crs.to_wkt(dialect)
    except Exception:
        return None


codes = sorted(int(info.code) for info in database.query_crs_info("EPSG", PJType.PROJECTED_CRS))
codes = sorted({*random.Random(1).sample(codes, len(codes) // int(sys.argv[1])), *map(int, sys.argv[2:])})
for code in codes:
    try:
        print(json.dumps(describe(code), allow_nan=False))
    except Exception:
        # PROJ itself cannot project it.
        print(json.dumps({"code": code}))
