# A UR10e sprays a curved panel that lies in front of it. docs/job-file.md explains every key.
version: 1
robot:
  model: ur10e
  tool: {xyz: [0, 0, 0.1]}
  max_acceleration: 10
part:
  mesh: panel.obj
  xyz: [0.75, 0, 0]
path:
  raster: {spacing: 0.05, direction_deg: 90}
spray: {speed: 0.3, standoff: 0.25, max_tilt_deg: 20, rate_hz: 500}
gun: {fan_width: 0.16, mass: 1.0}
