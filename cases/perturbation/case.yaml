title: A small wave over a submerged hump
gravity: 1
mesh:
  rectangle: { x: [0, 2], y: [0, 1], cells: [100, 100] }
bed: 0.8*exp(-5*(x-0.9)^2 - 50*(y-0.5)^2)
initial:
  level: 'x > 0.05 && x < 0.15 ? 1 + 1e-2 : 1'
boundaries: { left: open, right: open, bottom: periodic, top: periodic }
time:
  end: 1.8
adapt:
  levels: 2
output:
  every: 0.3
