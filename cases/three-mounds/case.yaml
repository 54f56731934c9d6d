title: Dam break over three mounds
gravity: 9.8
mesh:
  rectangle: { x: [0, 6], y: [0, 6], cells: [100, 100] }
bed: >-
  max(0.5*exp(-8*(x-2)^2 - 10*(y-3)^2),
  0.2*exp(-3*(x-4)^2 - 4*(y-4.8)^2),
  0.2*exp(-3*(x-4)^2 - 4*(y-1.2)^2))
manning: 0.01
initial:
  level: 'x < 1 ? 0.5 : bed'
boundaries:
  right: open
time:
  end: 4
adapt:
  levels: 2
output:
  maps: { wetDepth: 0.005 }
  every: 0.2
  gauges:
    upstream: [1.3, 3]
    lee: [3, 3]
    outlet: [5.5, 3]
  gaugeEvery: 0.01
  sections:
    middle: [[3, 0], [3, 6]]
