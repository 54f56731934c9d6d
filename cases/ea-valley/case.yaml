# The input files come through --data; see README.md.
title: Environment Agency test 5, a flood down a valley
mesh: { raster: dem.tif, cellSize: 50 }
manning: 0.04
sources:
  # The test's inflow line, as a strip 14 m wide.
  - polygon: [[232595, 830480], [232785, 830290], [232795, 830300], [232605, 830490]]
    discharge: inflow.csv
time:
  end: 30h
output:
  gauges: gauges.csv
  gaugeEvery: 20
