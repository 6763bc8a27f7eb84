#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

/// Tells when the picture has stopped changing, so that it can be refined.
class RestDetector {
public:
    /// Call it in every frame. `had_input` is whether the user did anything but move the pointer.
    bool is_at_rest(const Sandbox& sandbox, bool had_input);

private:
    std::vector<Pose> poses_;  ///< as the rest began
    View view_;
    Stopwatch since_change_;
};

}  // namespace decant
