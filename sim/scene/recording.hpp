#pragma once

#include <span>

#include "sim/scene/geometry.hpp"

namespace decant {

struct TimedPose {
    double time = 0;
    Pose pose;
};

/// Few linear keyframes that keep every point of `body` within `tolerance_m` of `path`, which starts at its own pose.
std::vector<Keyframe> keyframes_along(const Body& body, std::span<const TimedPose> path, float tolerance_m);

}  // namespace decant
