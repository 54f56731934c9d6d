"""Opens layers in QGIS, and prints their extents in UTM zone 11 and what they hold at a point there."""
import json
import os
import sys

os.environ["QT_QPA_PLATFORM"] = "offscreen"
from qgis import core

application = core.QgsApplication([], False)
application.initQgis()
utm = core.QgsCoordinateReferenceSystem("EPSG:32611")
point = core.QgsPointXY(float(sys.argv[1]), float(sys.argv[2]))
found = {}
for path in sys.argv[3:]:
    is_raster = path.endswith(".tif")
    layer = core.QgsRasterLayer(path) if is_raster else core.QgsVectorLayer(path)
    to_utm = core.QgsCoordinateTransform(layer.crs(), utm, core.QgsProject.instance())
    box = to_utm.transformBoundingBox(layer.extent())
    entry = {"isValid": layer.isValid() and layer.crs().isValid(), "extent": [box.xMinimum(), box.yMinimum(), box.xMaximum()]}
    if is_raster:
        entry["value"] = layer.dataProvider().sample(point, 1)[0]
    elif "place" in layer.fields().names():
        places = [[each["place"], to_utm.transform(each.geometry().asPoint()).distance(point)] for each in layer.getFeatures()]
        entry["nearest"] = min(places, key=lambda place: place[1])
    found[os.path.basename(path)] = entry
print(json.dumps(found), flush=True)
os._exit(0)
