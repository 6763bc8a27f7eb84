#include "sim/state/measure.hpp"

namespace decant {

Measurements measure(const Scene& scene, const Particles& particles, std::span<const Pose> poses) {
    const double volume = cubed(static_cast<double>(scene.liquid.spacing));
    const double mass = scene.liquid.density * volume;
    Measurements result;
    for (const auto& particle : particles.velocities)
        result.kinetic_energy += mass / 2 * dot(particle.velocity, particle.velocity);
    for (const auto& particle : particles.positions)
        result.potential_energy -= mass * dot(particle.position, scene.gravity);
    for (size_t body = 0; body < scene.bodies.size(); ++body) {
        const Shape& shape = scene.bodies[body].shape;
        const RigidFrame frame = frame_of(poses[body]);
        const auto is_inside = [&](const auto& particle) {
            return cavity_contains(shape, frame.to_local(particle.position));
        };
        const auto count = holds_liquid(shape) ? std::ranges::count_if(particles.positions, is_inside) : 0;
        result.volumes.push_back(static_cast<double>(count) * volume);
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
