version: 1
robot: {urdf: ../seven.urdf, base: link0, tip: link7}
part: {mesh: plate.obj, unit: mm, spray_from: [0, 1, 0], xyz: [0.45, 0, 0.05], rpy_deg: [90, 0, 0]}
path:
  raster: {spacing: 0.04, direction_deg: 90}
  acceleration: 0.8
spray: {speed: 0.1, standoff: 0.2, method: continuous}
gun: {fan_width: 0.1, fan_depth: 0.04, max_roll_deg: 8}
