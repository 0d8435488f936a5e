version: 1
robot:
  model: ur5e
  calibration: ur5e_calibration.yaml
  tool: {xyz: [0, 0, 0.1], rpy_deg: [0, 0, 90]}
  start: [2.9, -1.3, 1.9, -2.2, -1.57, 0]
  min_position: -6
  max_position: [6, 6, 3, 6, 6, .inf]
  max_velocity: 2
  max_acceleration: 8
part: {plane: -0.15, xyz: [0.5, 0, -0.05]}
path:
  lawn_mower: {origin: [-0.05, -0.06], length: 0.1, radius: 0.06, laps: 0.5}
spray: {speed: 0.2, standoff: 0.25, max_tilt_deg: 10, method: planned, rate_hz: 25}
gun:
  fan_width: 0.1
  beta: 3
  flow_ml_per_min: 100
  solids: 0.4
  transfer_efficiency: 0.7
  mass: 1.5
  centre_of_mass: [0, 0, -0.05]
energy: {voltage: 48, idle_current: 1, current_per_torque: 0.05, gravity: [0, 0, -9.8]}
