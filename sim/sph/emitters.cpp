#include "sim/sph/emitters.hpp"

#include <algorithm>
#include <numbers>

#include "sim/core/random.hpp"
#include "sim/scene/sources.hpp"
#include "sim/solids/distance.hpp"
#include "sim/sph/packing.hpp"

namespace decant {
namespace {

/// A jet is made of this many streamlines, on which particles follow each other one spacing apart.
long streamline_count(const Emitter& emitter, float spacing) {
    return std::max(1L, std::lround(pi * squared(emitter.radius / spacing)));
}

/// The volume that moves a jet on by one spacing.
double layer_volume(const Emitter& emitter, float spacing) {
    return static_cast<double>(streamline_count(emitter, spacing)) * cubed<double>(spacing);
}

/// The mean over that part of a step in which the emitter is open.
float mean_jet_speed(const Emitter& emitter, float spacing, double from, double to) {
    if (emitter.flow_series.empty()) return jet_speed(emitter, emitter.flow, spacing);
    const double open_s = std::min(to, emitter.stop) - std::max(from, emitter.start);
    return jet_speed(emitter, (emitted_volume(emitter, to) - emitted_volume(emitter, from)) / open_s, spacing);
}

bool is_sealed(const Shape& shape) {
    if (shape.type == ShapeType::lathe) return shape.profile.front().x == 0 && shape.profile.back().x == 0;
    return shape.is_container() && shape.lid;
}

}  // namespace

float jet_speed(const Emitter& emitter, double flow, float spacing) {
    return static_cast<float>(flow / (static_cast<double>(streamline_count(emitter, spacing)) * squared(spacing)));
}

Nozzle nozzle_of(const Emitter& emitter, float spacing, double from, double to) {
    // Spacings. A shorter nozzle would not keep a particle until the next one on its streamline is there.
    constexpr float length = 1.5F;
    const vec3 along = normalize(emitter.direction);
    return {emitter.position, along, std::max(emitter.radius, spacing / 2), length * spacing,
            along * mean_jet_speed(emitter, spacing, from, to)};
}

Emitter with_flow(Emitter emitter, double flow, float spacing, double time) {
    // Particles are released by the volume given so far, of which only the last part of a layer matters.
    const double part_m3 = std::fmod(emitted_volume(emitter, time), layer_volume(emitter, spacing));
    emitter.flow = flow;
    emitter.start = 0;
    emitter.stop = Emitter().stop;
    emitter.flow_series.clear();
    if (time == 0) return emitter;
    emitter.flow = part_m3 / time;
    emitter.flow_series = {{time, emitter.flow}, {time, flow}};
    return emitter;
}

Outlet outlet_of(const Nozzle& nozzle, const StepParameters& step, LiquidSolver& liquid, const SolidSet& solids) {
    // A jet can keep a cavity open at the mouth, and presses on what it runs into. Only a full vessel is compressed or
    // under pressure all around it.
    constexpr float max_compression = 0.06F;
    constexpr float clear_spacings = 2;
    constexpr float wet_density = 0.3F;
    std::vector<vec3> places{nozzle.mouth - nozzle.direction * nozzle.length};
    const vec3 side = tangent_of(nozzle.direction);
    for (const vec3 axis : {nozzle.direction, side, cross(nozzle.direction, side)}) {
        for (const float sign : {-1.0F, 1.0F})
            places.push_back(nozzle.mouth + axis * (sign * (nozzle.radius + clear_spacings * step.spacing)));
    }
    const std::vector<LiquidSample> samples = liquid.sample(places, solids);
    const std::span around = std::span(samples).subspan(1);
    const auto is_wet = [](const LiquidSample& sample) { return sample.density > wet_density; };
    const float max_pressure_pa = step.density * squared(step.speed_limit);
    // A jet into a small open cup compresses all of it for a moment, but under less than half of its own pressure.
    const float open_pressure_pa = max_pressure_pa / 16;
    const auto has_room = [&](const LiquidSample& sample) {
        return is_wet(sample) &&
               sample.pressure_pa < (sample.compression < max_compression ? max_pressure_pa : open_pressure_pa);
    };
    const bool is_crowded = std::ranges::count_if(around, is_wet) >= 2 && std::ranges::none_of(around, has_room);
    if (is_crowded) return Outlet::blocked;
    return is_wet(samples[0]) ? Outlet::submerged : Outlet::free;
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
    const double layers_before = emitted_volume(emitter, from) / layer_volume(emitter, spacing);
    const double layers = emitted_volume(emitter, to) / layer_volume(emitter, spacing);
    const vec3 along = normalize(emitter.direction);
    const vec3 side = tangent_of(along);
    std::vector<vec3> points;
    if (layers == layers_before) return points;
    const double since_stop_m = std::max(to - emitter.stop, 0.0) * mean_jet_speed(emitter, spacing, from, to);
    // Streamlines are staggered by the golden ratio, so the jet has no layers that could part as it stretches.
    double phase = 0.5;
    // Spacings. No real jet is quite straight, and a file of particles that was would stack up where it lands.
    constexpr float waver = 0.02F;
    uint32_t streamline = 0;
    for (const vec2 spot : pack_disc(emitter.radius, streamline_count(emitter, spacing), 0)) {
        const vec3 mouth = emitter.position + side * spot.x + cross(along, side) * spot.y;
        const auto released_by = [&](double given) { return std::lround(std::floor(given + phase)); };
        for (long number = released_by(layers_before) + 1; number <= released_by(layers); ++number) {
            const double travel_m = (layers + phase - static_cast<double>(number)) * spacing + since_stop_m;
            const float room = nearest_surface(solids.on_host(), mouth, 2 * spacing).distance;
            const vec3 aside = cross(along, RandomStream(streamline, static_cast<uint32_t>(number)).in_cube());
            const vec3 offset = along * static_cast<float>(travel_m) + aside * (waver * spacing);
            if (room > 0) points.push_back(mouth + offset * std::min(1.0F, 0.8F * room / (length(offset) + tiny)));
        }
        ++streamline;
        phase = std::fmod(phase + std::numbers::phi, 1);
    }
    return points;
}

}  // namespace decant
