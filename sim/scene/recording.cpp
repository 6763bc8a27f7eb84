#include "sim/scene/recording.hpp"

namespace decant {

// Douglas and Peucker's method: split at the worst sample until none is too far off.
std::vector<Keyframe> keyframes_along(const Body& body, std::span<const TimedPose> path, float tolerance_m) {
    std::vector<Keyframe> samples = {{0, body.position, body.rotation, Ease::linear}};
    for (const auto& [time, pose] : path) {
        if (time <= samples.back().time) continue;
        samples.push_back({time, pose.position, degrees_of(pose.rotation, samples.back().rotation), Ease::linear});
    }
    const Box box = local_box(body.shape);
    const float radius_m = length(max(abs(box.min), abs(box.max)));
    std::vector<Keyframe> kept;
    size_t from = 0;
    for (std::vector<size_t> ends = {samples.size() - 1}; !ends.empty() && samples.size() > 1;) {
        const Keyframe& first = samples[from];
        const Keyframe& last = samples[ends.back()];
        std::pair<float, size_t> worst(tolerance_m, from);
        for (size_t k = from + 1; k < ends.back(); ++k) {
            const auto fraction = static_cast<float>((samples[k].time - first.time) / (last.time - first.time));
            const vec3 twist = abs(radians(mix(first.rotation, last.rotation, fraction) - samples[k].rotation));
            const float error_m = distance(mix(first.position, last.position, fraction), samples[k].position) +
                                  radius_m * (twist.x + twist.y + twist.z);
            if (error_m > worst.first) worst = {error_m, k};
        }
        if (worst.second != from) {
            ends.push_back(worst.second);
            continue;
        }
        kept.push_back(last);
        from = ends.back();
        ends.pop_back();
    }
    return kept;
}

}  // namespace decant
