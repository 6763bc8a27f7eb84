#include "sim/sph/time_step.hpp"

#include <algorithm>

#include "sim/sph/emitters.hpp"
#include "sim/sph/smoothing.hpp"

namespace decant {
namespace {

// How many spacings each kind of signal may travel in a step.
constexpr float flow_courant = 0.8F;
constexpr float ripple_courant = 0.35F;
constexpr float pressure_courant = 0.6F;
constexpr float sound_courant = 0.6F;

// Viscosities that damp motion finer than the particles, over spacing times the speed of ripples or of sound.
constexpr float ripple_damping = 0.004F;
constexpr float calm_damping = 0.016F;  // added when nothing stirs the liquid
constexpr float sound_damping = 0.005F;

constexpr float sound_over_fall_speed = 5;  // Müller's liquid is then compressed by 2% at most

/// From the highest place that liquid or a free body starts at or is carried to, down to the scene's foot.
float greatest_drop(const Scene& scene) {
    Scene sources = scene;
    std::erase_if(sources.bodies,
                  [](const Body& body) { return body.fill == 0 && body.density == 0 && body.keyframes.empty(); });
    const vec3 up = direction_or(-scene.gravity, vec3(0));
    const Box all = scene_extent(scene);
    const Box high = scene_extent(sources);
    return dot(high.centre() - all.centre(), up) + dot(high.size() + all.size(), abs(up)) / 2;
}

}  // namespace

StepPlanner::StepPlanner(const Scene& scene) {
    const Liquid& liquid = scene.liquid;
    const float spacing = liquid.spacing;
    const float gravity = length(scene.gravity);
    const float capillary = liquid.surface_tension / (liquid.density * squared(spacing));
    // The speed of the shortest ripple that the particles can carry.
    const float ripple_speed = std::sqrt((gravity + 2 * capillary) * spacing);
    fall_speed_ = std::max(std::sqrt(2 * gravity * std::max(greatest_drop(scene), 0.0F)), 2 * ripple_speed);
    for (const Emitter& emitter : scene.emitters) fall_speed_ = std::max(fall_speed_, jet_speed(emitter, spacing));
    constexpr float slowest_m_per_s = 1e-3F;  // gives a scale to a scene that has no forces
    fall_speed_ = std::max(fall_speed_, slowest_m_per_s);
    const float speed_unit = ripple_speed > 0 ? ripple_speed : fall_speed_;
    calm_step_ = ripple_courant * spacing / speed_unit;

    constants_ = {.method = scene.solver.method,
                  .spacing = spacing,
                  .particle_mass = liquid.density * cubed(spacing),
                  .gravity = scene.gravity,
                  .viscosity = liquid.viscosity / liquid.density,
                  .subgrid_viscosity = ripple_damping * spacing * ripple_speed,
                  .cohesion = capillary,
                  // Young: wetting a wall gains the energy σ cos θ, beside the pairs that the wall replaces.
                  .adhesion = capillary * (std::cos(glm::radians(liquid.contact_angle)) + Cohesion::bulk_share),
                  .tolerance = scene.solver.max_density_error,
                  .speed_unit = speed_unit,
                  .bounds = scene_bounds(scene)};
    if (scene.solver.method == SolverMethod::mueller) {
        constants_.sound_speed = sound_over_fall_speed * fall_speed_;
        constants_.subgrid_viscosity += sound_damping * spacing * constants_.sound_speed;
    }
}

double StepPlanner::stride() const { return flow_courant * constants_.spacing; }

double StepPlanner::longest_step(float speed) const {
    const double sound_step = sound_courant * constants_.spacing / (constants_.sound_speed + speed + 1e-30);
    return std::min({calm_step_, stride() / (speed + 1e-30), constants_.sound_speed > 0 ? sound_step : calm_step_});
}

// Pressure turns with the particles that it acts between, which makes their lattice a stiff spring. A step that
// outruns it makes a deep tank boil. Short steps raise the pressure, so the liquid's height bounds the estimate.
double StepPlanner::longest_step(const Survey& liquid, float speed) const {
    if (liquid.pressure == 0) return longest_step(speed);
    const float pressure = std::min(liquid.pressure, dot(liquid.box.size(), abs(constants_.gravity)));
    return std::min(longest_step(speed), pressure_courant * constants_.spacing / (std::sqrt(pressure) + 1e-30));
}

Step StepPlanner::plan(double dt, const Survey& liquid, float body_speed) const {
    Step step = constants_;
    step.dt = static_cast<float>(dt);
    // Judged by the longest step, so that the method does not change with the speed or the frame rate.
    step.is_thick = step.viscosity * longest_step(0) > 0.03 * squared(step.spacing);
    // A step cut very short by a frame must not undo compression that much more violently.
    step.correction_rate =
        static_cast<float>(1 / std::max(dt, 0.5 * longest_step(liquid, std::max(liquid.fastest, body_speed))));
    // Liquid is calm if no body stirs it, and it moves no faster than a deep tank trembles.
    const float wave_speed = std::sqrt(liquid.pressure) + step.speed_unit;
    const float stirring = std::max(body_speed / (0.01F * wave_speed), liquid.fastest / (0.25F * wave_speed) - 1);
    // Nearly all of the last pressure keeps calm liquid trembling, and much less of it costs many iterations. Its slow
    // mean holds the liquid's weight and has none of the tremble, but lags behind a wave, and sets a deep tank
    // bouncing.
    constexpr float shallow_spacings = 18;
    const float shallowness =
        saturate(squared(shallow_spacings * step.spacing * length(step.gravity) / (liquid.pressure + 1e-12F)));
    step.warm_share = glm::mix(0.7F - 0.15F * shallowness, 0.9F - 0.15F * shallowness, saturate(stirring));
    step.slow_share = glm::mix(0.39F, 0.2F, saturate(stirring)) * shallowness * shallowness;
    step.subgrid_viscosity +=
        calm_damping * (1 - saturate(stirring)) * std::sqrt(length(step.gravity) * cubed(step.spacing));
    step.speed_limit = 2 * fall_speed_ + 3 * body_speed;
    return step;
}

Step StepPlanner::plan_settling() const {
    Step step = constants_;
    step.method = SolverMethod::dfsph;
    step.dt = static_cast<float>(calm_step_);
    step.correction_rate = 1 / step.dt;
    step.speed_limit = 0.3F * step.spacing / step.dt;
    step.gravity = vec3(0);
    step.viscosity = step.subgrid_viscosity = step.cohesion = step.adhesion = 0;
    return step;
}

}  // namespace decant
