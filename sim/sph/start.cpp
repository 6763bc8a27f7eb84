#include "sim/sph/start.hpp"

#include <algorithm>
#include <utility>

#include "sim/scene/sources.hpp"

namespace decant {
namespace {

/// Seeding leaves particles too close to solids, and to each other at seams. A few pressure solves separate them, and
/// the resulting velocities are discarded.
int64_t relax(LiquidSolver& liquid, const StepParameters& relaxation, const SolidSet& solids) {
    constexpr int max_iterations = 60;
    constexpr float settled_density = 1.015F;
    int64_t drained = 0;
    for (int iteration = 0; iteration < max_iterations && liquid.view().count > 0; ++iteration) {
        liquid.solve_velocities(relaxation, solids, {});
        drained += liquid.advect_particles(relaxation, solids, {}).drained;
        liquid.bring_to_rest();
        if (liquid.statistics().max_density < settled_density) break;
    }
    return drained;
}

/// Implicit viscosity hides most of what gravity does in a step from the projection, so thick liquid would take seconds
/// to find the pressure that bears it. And the first solve's error would throw a light body. Liquid at rest has no
/// viscous stress, so a few solves without any, and with all bodies held, find the pressure at once.
void find_pressure(LiquidSolver& liquid, const Scene& scene, const StepPlanner& planner, Bodies& bodies) {
    constexpr int solves = 3;
    StepParameters step = planner.plan(planner.longest_step(0), liquid.statistics(), 0, vec3(0));
    const bool has_free_bodies = std::ranges::any_of(scene.bodies, [](const Body& body) { return body.density > 0; });
    if (step.method != SolverMethod::isph || !(step.has_implicit_viscosity || has_free_bodies)) return;
    step.gravity = gravity_at(scene, 0);
    step.has_implicit_viscosity = false;
    step.viscosity = 0;
    step.only_packs = true;
    const SolidSet held(scene.bodies);
    for (int solve = 0; solve < solves; ++solve)
        bodies.take_added_masses(liquid.solve_velocities(step, held, {}).impulses);
}

}  // namespace

int64_t start_liquid(LiquidSolver& liquid, Particles seeded, const Scene& scene, const StepPlanner& planner,
                     Bodies& bodies) {
    liquid.set_particles(seeded);
    // The seeded particles are let go before the first solve, or they would make the peak of a large scene's memory.
    const std::vector<VelocityDensity<>> thrown = std::exchange(seeded, {}).velocities;
    liquid.bring_to_rest();
    StepParameters relaxation = planner.plan_relaxation();
    // Crowded liquid spreads toward any surface, and must leave a body's air the room that it was given.
    relaxation.traps_air = std::ranges::any_of(scene.bodies, [](const Body& body) { return body.air > 0; });
    const int64_t drained = relax(liquid, relaxation, bodies.solids());
    liquid.set_air({});
    find_pressure(liquid, scene, planner, bodies);
    const auto is_thrown = [](const auto& particle) { return particle.velocity != vec3(0); };
    if (bodies.frame_velocity() == vec3(0) && std::ranges::none_of(thrown, is_thrown)) return drained;
    Particles relaxed = liquid.particles();
    for (size_t k = 0; k < relaxed.size(); ++k) relaxed.velocities[k].velocity = thrown[relaxed.ids[k]].velocity;
    liquid.set_frame_velocity(bodies.frame_velocity());
    liquid.set_particles(relaxed);
    return drained;
}

}  // namespace decant
