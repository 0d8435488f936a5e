version: 1
robot: {model: ur10e}
part: {cylinder: {radius: 0.2, length: 0.4}, xyz: [0.8, 0, -0.2], rpy_deg: [0, -90, 90]}
path: {raster: {direction_deg: 90, area: {min: [-0.03, -0.05], max: [0.03, 0.05]}}}
spray: {speed: max, standoff: 0.2}
gun: {fan_width: 0.1}
