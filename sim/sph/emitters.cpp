#include "sim/sph/emitters.hpp"

#include <algorithm>
#include <numbers>

#include "sim/solids/distance.hpp"
#include "sim/sph/packing.hpp"

namespace decant {
namespace {

/// A jet is made of this many files of particles, which follow each other one spacing apart.
long file_count(const Emitter& emitter, float spacing) {
    return std::max(1L, std::lround(pi * squared(emitter.radius / spacing)));
}

}  // namespace

float jet_speed(const Emitter& emitter, float spacing) {
    return static_cast<float>(emitter.flow / (static_cast<double>(file_count(emitter, spacing)) * squared(spacing)));
}

Nozzle nozzle_of(const Emitter& emitter, float spacing) {
    // Spacings. A shorter nozzle would not keep a particle until the next one in its file is there.
    constexpr float length = 1.5F;
    return {emitter.position, normalize(emitter.direction), std::max(emitter.radius, spacing / 2), length * spacing,
            jet_speed(emitter, spacing)};
}

std::vector<vec3> emit(const Emitter& emitter, float spacing, const SolidSet& solids, double from, double to) {
    const float speed = jet_speed(emitter, spacing);
    const auto travel_by = [&](double time) {
        return (std::clamp(time, emitter.start, emitter.stop) - emitter.start) * speed / spacing;
    };
    const vec3 along = normalize(emitter.direction);
    const vec3 side = normalize(cross(along, std::abs(along.y) < 0.9F ? vec3(0, 1, 0) : vec3(1, 0, 0)));
    std::vector<vec3> points;
    if (travel_by(from) == travel_by(to)) return points;
    // Files are staggered by the golden ratio, so the jet has no layers that could part as it stretches.
    double phase = 0.5;
    for (const vec2 spot : pack_disc(emitter.radius, file_count(emitter, spacing), 0)) {
        const vec3 mouth = emitter.position + side * spot.x + cross(along, side) * spot.y;
        const auto released_by = [&](double time) { return std::lround(std::floor(travel_by(time) + phase)); };
        for (long number = released_by(from) + 1; number <= released_by(to); ++number) {
            const double age = to - emitter.start - (static_cast<double>(number) - phase) * spacing / speed;
            const float room = nearest_surface(solids.on_host(), mouth, 2 * spacing).distance;
            if (room > 0) points.push_back(mouth + along * std::min(static_cast<float>(age) * speed, 0.8F * room));
        }
        phase = std::fmod(phase + std::numbers::phi, 1);
    }
    return points;
}

}  // namespace decant
