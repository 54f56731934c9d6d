title: Dam breach in a synthetic valley
mesh:
  outline: outline.csv
  maxArea: 1500
bed: { raster: terrain.asc }
manning:
  - 0.035
  - polygon: land-use.csv
    value: { attribute: use, classes: { forest: 0.1, houses: 0.06 } }
boundaries:
  river: { along: [[20, 700], [20, 820]], discharge: inflow.csv }
  outlet: { along: [[2980, 560], [2980, 1120]], normalDepth: 0.008 }
initial:
  level:
    reservoir: { point: [800, 850], level: 134, dam: [[1100, 600], [1100, 900]] }
walls:
  dam:
    line: [[1100, 600], [1100, 900]]
    crest: 134
    breach: { at: [1100, 750], bottom: 117, width: 15, sideSlope: 1, duration: 10m }
  road:
    line: [[2600, 700], [2600, 1050]]
    crest: 107.5
culverts:
  underpass: { from: [2560, 865], to: [2640, 875], width: 3, height: 2, barrels: 2 }
time:
  end: 20m
output:
  every: 1m
  places: houses.csv
  profiles:
    river: [[1110, 750], [1200, 710], [1500, 630], [1800, 630], [2200, 750], [2400, 830], [2600, 870], [2950, 850]]
  gauges:
    village: [2000, 780]
  sections:
    narrows: [[2400, 500], [2400, 1200]]
