#include "sim/scene/sources.hpp"

namespace decant {

vec3 gravity_at(const Scene& scene, double time) {
    return scene.gravity_series.empty() ? scene.gravity : value_at(scene.gravity_series, time);
}

std::vector<vec3> gravity_samples(const Scene& scene) {
    std::vector<vec3> values = {scene.gravity};
    for (const Sample<vec3>& sample : scene.gravity_series) values.push_back(sample.value);
    return values;
}

float max_gravity(const Scene& scene) {
    float strongest = 0;
    for (const vec3 gravity : gravity_samples(scene)) strongest = max(strongest, length(gravity));
    return strongest;
}

double emitted_volume(const Emitter& emitter, double time) {
    const double end = std::clamp(time, emitter.start, emitter.stop);
    if (emitter.flow_series.empty()) return emitter.flow * (end - emitter.start);
    return integral_of(emitter.flow_series, end) - integral_of(emitter.flow_series, emitter.start);
}

double peak_flow(const Emitter& emitter, double from, double to) {
    if (emitter.flow_series.empty()) return emitter.flow;
    double peak = std::max(value_at(emitter.flow_series, from), value_at(emitter.flow_series, to));
    for (const auto& [time, flow] : emitter.flow_series) {
        if (time > from && time <= to) peak = std::max(peak, flow);
    }
    return peak;
}

std::optional<size_t> carrier_of(const Scene& scene, const Emitter& emitter) {
    if (emitter.body.empty()) return std::nullopt;
    const auto body = std::ranges::find(scene.bodies, emitter.body, &Body::name);
    return body == scene.bodies.end() ? std::nullopt : std::optional<size_t>(body - scene.bodies.begin());
}

Emitter carried_to(Emitter emitter, const Pose& pose) {
    emitter.position = pose.to_world(emitter.position);
    emitter.direction = pose.rotation * dvec3(emitter.direction);
    emitter.body.clear();
    return emitter;
}

}  // namespace decant
