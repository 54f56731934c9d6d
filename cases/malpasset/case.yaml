# The input files come through --data; see README.md.
title: Malpasset dam break, 1959
mesh:
  file: malpasset.2dm
manning: 0.033
initial:
  level:
    - 0 # the sea
    - { polygon: reservoir_polygon.csv, value: 100 }
time:
  end: 4000
adapt:
  levels: 0
output:
  every: 100
  gauges: [transformers.csv, police_marks.csv, model_gauges.csv]
  gaugeEvery: 1
  observed: [police_marks.csv, model_gauges.csv]
