#pragma once
// Taps and gravity as time passes.

#include "sim/scene/geometry.hpp"

namespace decant {

vec3 gravity_at(const Scene& scene, double time);

/// Every value that the scene's gravity passes through on its way.
std::vector<vec3> gravity_samples(const Scene& scene);

/// The strength of the strongest of them, m/s².
float max_gravity(const Scene& scene);

/// Cubic metres that the tap has given by `time`.
double emitted_volume(const Emitter& emitter, double time);

/// The tap's greatest flow between two times, m³/s, whether it is open or not.
double peak_flow(const Emitter& emitter, double from = 0, double to = std::numeric_limits<double>::max());

/// The index of the body that carries the tap, if there is one.
std::optional<size_t> carrier_of(const Scene& scene, const Emitter& emitter);

/// The tap in world space, when its carrier has this pose.
Emitter carried_to(Emitter emitter, const Pose& pose);

}  // namespace decant
