#pragma once

#include "render/scene/frame.hpp"

namespace decant {

/// The first surface on the straight ray through each pixel's centre, clear or not. The top row is first.
struct DepthImage {
    static constexpr int nothing = -1;
    static constexpr int liquid = -2;

    std::vector<float> depths;  ///< along the camera's axis, m; infinite where there is nothing
    std::vector<int> bodies;    ///< a body's index, `nothing` or `liquid`
};

DepthImage trace_depth(const Scene& scene, const Frame& frame);

}  // namespace decant
