#include "sim/sph/emitters.hpp"

#include <algorithm>

#include "sim/solids/distance.hpp"
#include "sim/sph/packing.hpp"

namespace decant {
namespace {

/// A jet is made of discs of this many particles, one spacing apart.
long disc_count(const Emitter& emitter, float spacing) {
    return std::max(1L, std::lround(pi * squared(emitter.radius / spacing)));
}

}  // namespace

float jet_speed(const Emitter& emitter, float spacing) {
    return static_cast<float>(emitter.flow / (static_cast<double>(disc_count(emitter, spacing)) * squared(spacing)));
}

std::vector<vec3> emit(const Emitter& emitter, float spacing, const SolidSet& solids, double from, double to) {
    const float speed = jet_speed(emitter, spacing);
    const auto discs_by = [&](double time) {
        return std::lround((std::clamp(time, emitter.start, emitter.stop) - emitter.start) * speed / spacing);
    };
    const vec3 along = normalize(emitter.direction);
    const vec3 side = normalize(cross(along, std::abs(along.y) < 0.9F ? vec3(0, 1, 0) : vec3(1, 0, 0)));
    std::vector<vec3> points;
    for (long disc = discs_by(from); disc < discs_by(to); ++disc) {
        const double age = to - emitter.start - (static_cast<double>(disc) + 0.5) * spacing / speed;
        for (const vec2 spot : pack_disc(emitter.radius, disc_count(emitter, spacing), static_cast<int>(disc % 1024))) {
            const vec3 mouth = emitter.position + side * spot.x + cross(along, side) * spot.y;
            const float room = nearest_surface(solids.on_host(), mouth, 2 * spacing).distance;
            if (room > 0) points.push_back(mouth + along * std::min(static_cast<float>(age) * speed, 0.8F * room));
        }
    }
    return points;
}

}  // namespace decant
