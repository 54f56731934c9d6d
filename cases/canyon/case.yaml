# The input files come through --data; see README.md.
title: Big Tujunga Canyon, sudden failure of an imaginary 55 m dam
gravity: 9.8
mesh:
  rectangle: { x: [376448.655, 388928.655], y: [3791522.828, 3797282.828], cells: [52, 24] } # 240 m squares
bed: { raster: terrain.tif }
manning: 0.05
initial:
  level:
    reservoir: { point: [386708, 3794762], level: 600, dam: [[386000, 3794750], [386700, 3795450]] }
time:
  end: 1500
adapt:
  levels: 3
output:
  gauges: stations.csv
  gaugeEvery: 1
