title: Smooth flow over a hump
gravity: 1
mesh:
  rectangle: { x: [0, 2], y: [0, 1], cells: [100, 100] }
bed: 0.5*exp(-25*(x-1)^2 - 50*(y-0.5)^2)
initial:
  level: 1
  u: 0.3
boundaries: { left: open, right: open, bottom: open, top: open }
time:
  end: 0.07
adapt:
  levels: 2
output:
  every: 0.01
