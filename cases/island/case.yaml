title: A small wave round an island
gravity: 9.8
mesh:
  rectangle: { x: [0, 1], y: [0, 1], cells: [100, 100] }
bed: max(0, min(1.1, 11*(0.2 - sqrt((x-0.5)^2 + (y-0.5)^2))))
initial:
  level: 'x > 0.1 && x < 0.2 ? 1.01 : 1'
boundaries: { left: open, right: open, bottom: open, top: open }
time:
  end: 0.2
adapt:
  levels: 2
output:
  every: 0.02
