"""Prints how far a sweep's maps, places and band lie from numpy's statistics of its members' own files."""
import csv
import json
import sys
import warnings
from pathlib import Path

import numpy as np
from osgeo import gdal

warnings.simplefilter("ignore", RuntimeWarning)
folder = Path(sys.argv[1])
members = sorted(folder.glob("member-*"))
errors = {}


def raster(run, name):
    values = gdal.Open(str(run / "export" / f"{name}.tif")).ReadAsArray().astype(float)
    return np.where(values == -9999, np.nan, values)


def column(run, name, file="places.csv"):
    with open(run / file, encoding="utf8") as table:
        return np.array([float(row[name] or "nan") for row in csv.DictReader(table)])


def note(name, found, expected):
    assert (np.isnan(found) == np.isnan(expected)).all(), name
    errors[name] = float(np.nanmax(abs(found - expected) / np.maximum(1, abs(expected))))


for kind, read in [("places", column), ("maps", raster)]:
    depth = np.nan_to_num([read(run, "max_depth") for run in members])
    arrival = np.array([read(run, "arrival_time") for run in members])
    share = (depth > 0).mean(axis=0)
    note(f"{kind} share", read(folder, "flood_probability"), share)
    for p in (5, 50, 95):
        note(f"{kind} depth {p}", np.nan_to_num(read(folder, f"max_depth_p{p:02}")), np.percentile(depth, p, axis=0))
        note(f"{kind} arrival {p}", read(folder, f"arrival_time_p{p:02}"), np.nanpercentile(arrival, p, axis=0))

[band] = [band for band in json.loads((folder / "ensemble.json").read_text())["bands"] if band["kind"] == "section"]
flows = [[column(run, name, "sections.csv") for name in ("time", "discharge")] for run in members]
flows = [np.interp(band["times"], time, flow * np.sign(flow[abs(flow).argmax()])) for time, flow in flows]
note("band", np.array(band["percentiles"]), np.percentile(flows, (5, 50, 95), axis=0))

print(json.dumps({"errors": errors, "partlyFlooded": int(((share > 0) & (share < 1)).sum())}))
