#include "apps/window/rest_detector.hpp"

namespace decant {

bool RestDetector::is_at_rest(const Sandbox& sandbox, bool had_input) {
    // Long enough for the simulation's thread to answer a key, or for a wave to pass its turning point.
    const double min_seconds = sandbox.is_paused ? 0.15 : 0.3;
    constexpr double max_drift_spacings = 0.1;
    constexpr double max_turn_radians = 0.004;
    constexpr float max_spacings_per_second = 2;
    const Snapshot& snapshot = *sandbox.snapshot;
    const float spacing = snapshot.scene->liquid.spacing;
    const std::vector<Pose> poses = sandbox.poses();
    const bool bodies_rest = std::ranges::equal(poses, poses_, [&](const Pose& now, const Pose& then) {
        return distance(now.position, then.position) < max_drift_spacings * spacing &&
               std::abs(dot(now.rotation, then.rotation)) > std::cos(max_turn_radians / 2);
    });
    const bool liquid_rests =
        sandbox.is_paused || (!snapshot.scene->waves && snapshot.max_speed < max_spacings_per_second * spacing);
    const bool has_turned = std::exchange(view_, sandbox.view()) != sandbox.view();
    if (had_input || has_turned || !bodies_rest || !liquid_rests || !sandbox.is_synchronised()) {
        poses_ = poses;
        since_change_ = {};
    }
    return since_change_.seconds() > min_seconds;
}

}  // namespace decant
