#include "sim/sph/emitters.hpp"

#include <algorithm>
#include <numbers>

#include "sim/solids/distance.hpp"
#include "sim/sph/packing.hpp"

namespace decant {
namespace {

/// A jet is made of this many streamlines, on which particles follow each other one spacing apart.
long streamline_count(const Emitter& emitter, float spacing) {
    return std::max(1L, std::lround(pi * squared(emitter.radius / spacing)));
}

bool is_sealed(const Shape& shape) {
    if (shape.type == ShapeType::lathe) return shape.profile.front().x == 0 && shape.profile.back().x == 0;
    return shape.is_container() && shape.lid;
}

}  // namespace

float jet_speed(const Emitter& emitter, float spacing) {
    return static_cast<float>(emitter.flow /
                              (static_cast<double>(streamline_count(emitter, spacing)) * squared(spacing)));
}

Nozzle nozzle_of(const Emitter& emitter, float spacing) {
    // Spacings. A shorter nozzle would not keep a particle until the next one on its streamline is there.
    constexpr float length = 1.5F;
    return {emitter.position, normalize(emitter.direction), std::max(emitter.radius, spacing / 2), length * spacing,
            jet_speed(emitter, spacing)};
}

Outlet outlet_of(const Nozzle& nozzle, const StepParameters& step, LiquidSolver& liquid, const SolidSet& solids) {
    // A jet can keep a cavity open at the mouth, and compresses what it runs into. Only a full vessel is compressed
    // all around it.
    constexpr float max_compression = 0.06F;
    constexpr float clear_spacings = 2;
    constexpr float wet_density = 0.3F;
    std::vector<vec3> places{nozzle.mouth, nozzle.mouth - nozzle.direction * nozzle.length};
    const vec3 side = tangent_of(nozzle.direction);
    for (const vec3 axis : {nozzle.direction, side, cross(nozzle.direction, side)}) {
        for (const float sign : {-1.0F, 1.0F})
            places.push_back(nozzle.mouth + axis * (sign * (nozzle.radius + clear_spacings * step.spacing)));
    }
    const std::vector<LiquidSample> samples = liquid.sample(places, solids);
    const std::span around = std::span(samples).subspan(2);
    const auto is_wet = [](const LiquidSample& sample) { return sample.density > wet_density; };
    const auto has_room = [&](const LiquidSample& sample) {
        return is_wet(sample) && sample.compression < max_compression;
    };
    const bool is_crowded = std::ranges::count_if(around, is_wet) >= 2 && std::ranges::none_of(around, has_room);
    const float pressure_pa = std::ranges::max(samples, {}, &LiquidSample::pressure_pa).pressure_pa;
    if (is_crowded || pressure_pa > step.density * squared(step.speed_limit)) return Outlet::blocked;
    return is_wet(samples[1]) ? Outlet::submerged : Outlet::free;
}

bool fills_sealed_container(const Nozzle& nozzle, const Scene& scene, const SolidSet& solids,
                            const LiquidSolver& liquid) {
    for (size_t body = 0; body < scene.bodies.size(); ++body) {
        const Shape& shape = scene.bodies[body].shape;
        const auto is_inside = [&](vec3 point) {
            return cavity_contains(shape, solids.items[body].start.to_local(point));
        };
        if (!is_sealed(shape) || !is_inside(nozzle.mouth)) continue;
        const double capacity = cavity_volume(shape) / cubed<double>(scene.liquid.spacing);
        // The first test spares most steps a copy from the device.
        if (liquid.view().count < capacity) continue;
        const auto count = std::ranges::count_if(liquid.particles().positions,
                                                 [&](const auto& particle) { return is_inside(particle.position); });
        if (static_cast<double>(count) >= capacity) return true;
    }
    return false;
}

std::vector<vec3> emit(const Emitter& emitter, float spacing, const SolidSet& solids, double from, double to) {
    const float speed = jet_speed(emitter, spacing);
    const auto travel_by = [&](double time) {
        return (std::clamp(time, emitter.start, emitter.stop) - emitter.start) * speed / spacing;
    };
    const vec3 along = normalize(emitter.direction);
    const vec3 side = tangent_of(along);
    std::vector<vec3> points;
    if (travel_by(from) == travel_by(to)) return points;
    // Streamlines are staggered by the golden ratio, so the jet has no layers that could part as it stretches.
    double phase = 0.5;
    for (const vec2 spot : pack_disc(emitter.radius, streamline_count(emitter, spacing), 0)) {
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
