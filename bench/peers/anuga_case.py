"""Times ANUGA's DE1 scheme, on one thread and without output, on a case written by anuga.ts.

Usage: anuga_case.py FOLDER. It prints a line of JSON, with the totals so far, when it is ready and after each leg of
the run, and then waits for a line on standard input.

The folder holds case.json, with `gravity`, `manning`, `end` and `legs`, and raw little-endian arrays:

    points.bin     float64  x, y of each point
    triangles.bin  int32    three corners each, counter-clockwise
    bed.bin        float64  at each point
    level.bin      float64  in each triangle, as are u.bin and v.bin
    openSides.bin  int32    3 * triangle + side of each open edge, side k being opposite corner k; the rest are walls
"""

import contextlib
import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

# OpenMP reads this when the libraries load.
os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np


def build_domain(folder: Path, case: dict):
    import anuga

    def read(name: str, dtype: str = "<f8") -> np.ndarray:
        return np.fromfile(folder / f"{name}.bin", dtype)

    triangles = read("triangles", "<i4").astype(np.int64).reshape(-1, 3)
    open_edges = {divmod(int(side), 3): "open" for side in read("openSides", "<i4")}
    domain = anuga.Domain(read("points").reshape(-1, 2), triangles, open_edges)
    domain.set_flow_algorithm("DE1")
    domain.set_store(False)
    # Choosing the algorithm resets gravity, so this comes after it.
    domain.g = case["gravity"]

    bed = read("bed")[triangles]
    depth = np.maximum(read("level") - bed.mean(axis=1), 0)
    domain.set_quantity("elevation", bed)
    domain.set_quantity("friction", case["manning"])
    domain.set_quantity("stage", bed.mean(axis=1) + depth, location="centroids")
    domain.set_quantity("xmomentum", depth * read("u"), location="centroids")
    domain.set_quantity("ymomentum", depth * read("v"), location="centroids")

    conditions = {"open": anuga.Transmissive_boundary, "exterior": anuga.Reflective_boundary}
    domain.set_boundary({tag: conditions[tag](domain) for tag in domain.get_boundary_tags()})
    return domain


def solve(domain, end: float, legs: int) -> Iterator[dict]:
    def depth() -> np.ndarray:
        return domain.quantities["stage"].centroid_values - domain.quantities["elevation"].centroid_values

    # The first yield comes before any step, which leaves ANUGA's set-up out of the time.
    evolution = domain.evolve(yieldstep=end / legs, finaltime=end)
    next(evolution)
    initial = float(depth() @ domain.areas)
    seconds, steps = 0.0, 0
    while True:
        volume = {"initial": initial, "final": float(depth() @ domain.areas)}
        yield {"seconds": seconds, "steps": steps, "cells": len(domain), "time": domain.get_time(), "volume": volume}
        started = time.perf_counter()
        next(evolution)
        seconds += time.perf_counter() - started
        steps += int(domain.number_of_steps)


def main() -> None:
    folder = Path(sys.argv[1])
    case = json.loads((folder / "case.json").read_text())
    results = sys.stdout
    with contextlib.redirect_stdout(sys.stderr):
        for totals in solve(build_domain(folder, case), case["end"], case["legs"]):
            print(json.dumps(totals), file=results, flush=True)
            if not sys.stdin.readline():
                break


if __name__ == "__main__":
    main()
