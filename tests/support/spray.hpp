#pragma once

/// One type of spray controller for all tests, since each further type is slow to compile.

#include "spraykin/spraykin.hpp"
#include "support/paper.hpp"

namespace support {

using Sprayer =
    spraykin::SprayController<spraykin::Chain<>, spraykin::AnySurface, spraykin::AnyPath>;

/// Starts on the path, in the posture nearest to `guess`.
inline Sprayer sprayer(const spraykin::Chain<>& arm, const spraykin::AnySurface& surface,
                       const spraykin::AnyPath& path, const spraykin::SpraySettings& settings,
                       const Sprayer::Joints& guess) {
  return {arm, surface, path, settings,
          spraykin::start_posture(arm, surface, path, settings, guess)};
}

/// The paper's arm on its table.
inline Sprayer sprayer(const spraykin::AnyPath& path, const spraykin::SpraySettings& settings,
                       double acceleration = spraykin::unlimited) {
  return sprayer(spraykin::Chain<>(paper::arm(acceleration)), paper::table(), path, settings,
                 paper::start());
}

inline Sprayer curved_sprayer(const spraykin::SpraySettings& settings) {
  return sprayer(spraykin::Chain<>(paper::arm()), paper::curved(), paper::curved_pattern(),
                 settings, paper::curved_guess());
}

}  // namespace support
