# The input files come through --data; see README.md.
title: Merewether flood, June 2007
crs: EPSG:32756
mesh:
  outline: extent.csv
  maxArea: 2
  regions:
    - { polygon: refine_region.csv, maxArea: 1 }
  holes: buildings.geojson
bed: { raster: dem.tif, nodata: fill } # the survey stops just short of the outline
manning:
  - 0.04
  - { polygon: road.csv, value: 0.02 }
sources:
  - polygon: { centre: [382265, 6354280], radius: 10 }
    discharge: 19.7
boundaries:
  default: wall # the source lies in a walled corner
  north: { along: [[382250, 6354681], [382571, 6354681]], kind: outflow }
  east: { along: [[382571, 6354265], [382571, 6354681]], kind: outflow }
time:
  end: 1000
output:
  every: 50
  gauges: peak_levels.csv
  observed: peak_levels.csv
