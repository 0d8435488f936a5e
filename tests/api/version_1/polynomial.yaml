version: 1
robot:
  dh:
    convention: standard
    joints:
      - {a: 0, alpha_deg: 0, d: 0, theta_deg: 0, type: prismatic}
      - {alpha_deg: 90, d: 0.089}
      - {a: -0.425}
      - {a: -0.392}
      - {alpha_deg: 90, d: 0.109}
      - {alpha_deg: -90, d: 0.095}
      - {d: 0.082}
  min_position: [-0.1, -6, -6, -3, -6, -6, -6]
  max_position: [0.1, 6, 6, 3, 6, 6, 6]
  max_velocity: 3
part: {polynomial: {const: -0.45, x: 0.1, xy: 0.2}}
path: {waypoints: stroke.csv, rounding: 0.02, ramp: false}
spray: {speed: 0.1, method: perpendicular}
