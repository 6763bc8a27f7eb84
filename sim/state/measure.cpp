#include "sim/state/measure.hpp"

#include "sim/scene/sources.hpp"

namespace decant {

Measurements measure(const Scene& scene, const Particles& particles, std::span<const Pose> poses, double time) {
    const vec3 gravity = gravity_at(scene, time);
    const double volume = cubed(static_cast<double>(scene.liquid.spacing));
    const PerLiquid densities = per_liquid(scene, [](const Liquid& liquid) { return liquid.density; });
    const FractionView fractions = particles.fractions();
    Measurements result;
    for (size_t i = 0; i < particles.size(); ++i) {
        const double mass = mean_of(densities, fractions.at(i)) * volume;
        const vec3 velocity = particles.velocities[i].velocity;
        result.mass += mass;
        result.kinetic_energy += mass / 2 * dot(velocity, velocity);
        result.potential_energy -= mass * dot(particles.positions[i].position, gravity);
    }
    result.volumes.resize(scene.bodies.size());
    result.liquid_volumes.resize(scene.bodies.size());
    for (size_t body = 0; body < scene.bodies.size(); ++body) {
        const Shape& shape = scene.bodies[body].shape;
        if (!holds_liquid(shape)) continue;
        const RigidFrame frame = frame_of(poses[body]);
        double count = 0;
        for (size_t i = 0; i < particles.size(); ++i) {
            if (!cavity_contains(shape, frame.to_local(particles.positions[i].position))) continue;
            ++count;
            const PerLiquid shares = fractions.at(i);
            for (int liquid = 0; liquid < particles.liquid_count; ++liquid)
                result.liquid_volumes[body][liquid] += shares[liquid] * volume;
        }
        result.volumes[body] = count * volume;
    }
    return result;
}

double water_volume(const Scene& scene, const WaveState& waves) {
    double volume = 0;
    for (const double depth : waves.depths) volume += depth * squared<double>(scene.liquid.spacing);
    for (const WhitewaterParticle& drop : waves.drops) volume += drop.volume;
    return volume;
}

}  // namespace decant
