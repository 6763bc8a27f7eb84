#include "sim/sph/time_step.hpp"

#include <algorithm>

#include "sim/scene/liquids.hpp"
#include "sim/scene/sources.hpp"
#include "sim/sph/emitters.hpp"
#include "sim/sph/smoothing.hpp"

namespace decant {
namespace {

// Courant numbers: how many spacings each kind of signal may travel in a step.
constexpr float flow_courant = 0.8F;
constexpr float suction_courant = 0.3F;  // voids open faster than shifting closes them beyond this
constexpr float ripple_courant = 0.35F;
constexpr float projected_ripple_courant = 0.47F;  // its tension alone still keeps to the lower one
constexpr float pressure_courant = 0.6F;
constexpr float sound_courant = 0.6F;

// Viscosity is explicit while ν dt / spacing² is below these. Near 0.1 it would be unstable. Several liquids go nearer
// to that, since the implicit solve would work on the thin ones too.
constexpr double diffusion_number = 0.03;
constexpr double mixture_diffusion_number = 0.06;

// The projection lets liquid seep between particles in proportion to its step. In liquid far thicker than honey, that
// would outdo the true creep. So its step keeps to this ν dt / spacing², but is not shortened by more than this factor.
constexpr double max_diffusion_number = 8;
constexpr double max_viscous_slowing = 5;

// The artificial viscosities of DFSPH and Müller's method, in units of spacing times the speed of ripples or of sound.
// The projection solver has none. docs/validation.md says which cases set them.
constexpr float ripple_damping = 0.004F;
constexpr float rest_damping = 0.016F;  // added while the liquid is at rest
constexpr float sound_damping = 0.005F;

constexpr float sound_over_fall_speed = 5;  // Müller's liquid is then compressed by 2% at most

/// The height from the highest point that liquid or a free body starts at or is carried to, down to the bottom of the
/// scene.
float max_drop(const Scene& scene) {
    const Box all = scene_extent(scene);
    const Box high =
        scene_extent(without_bodies(scene, [](const Body& body) { return body.fill == 0 && body.is_fixed(); }));
    float drop = 0;
    for (const vec3 gravity : gravity_samples(scene)) {
        const vec3 up = direction_or(-gravity, vec3(0));
        drop = max(drop, dot(high.centre() - all.centre(), up) + dot(high.size() + all.size(), abs(up)) / 2);
    }
    return drop;
}

float max_throw_speed(const Scene& scene) {
    float speed = 0;
    for (const Block& block : scene.blocks) speed = max(speed, length(block.velocity));
    for (const Body& body : scene.bodies) speed = max(speed, length(body.velocity));
    return speed;
}

/// Over the spacing squared, m/s²: the greatest tension for each density, of a surface or of an interface.
float max_cohesion(const Scene& scene) {
    const float spacing = scene.liquid.spacing;
    float greatest = 0;
    for (int index = 0; index < liquid_count(scene); ++index) {
        const Liquid& liquid = liquid_at(scene, index);
        greatest = max(greatest, liquid.surface_tension / (liquid.density * squared(spacing)));
        for (int other = 0; other < index; ++other) {
            const float both_densities = liquid.density + liquid_at(scene, other).density;
            greatest = max(greatest, interface_tension(scene, index, other) / (both_densities * squared(spacing)));
        }
    }
    return greatest;
}

/// Kinematic, m²/s.
float max_viscosity(const Scene& scene) {
    const PerLiquid each = per_liquid(scene, [](const Liquid& liquid) { return liquid.viscosity / liquid.density; });
    return each[greatest_of(each)];
}

/// The speed of sound at which `pressure`, m²/s², compresses the liquid by the tolerance. With no give at all, each
/// correction of volume in a long pipe would shake its whole length.
float sound_speed_within_tolerance(const StepParameters& step, float pressure) {
    return std::sqrt((pressure + squared(step.speed_unit)) / step.tolerance);
}

/// Sets the warm start and the added viscosity that keep DFSPH and Müller's method from jittering.
void calm_summed_density(StepParameters& step, const ParticleStatistics& liquid, float body_speed) {
    // The liquid counts as at rest if no body moves it, and its speed is within a deep tank's numerical noise.
    const float wave_speed = std::sqrt(liquid.pressure) + step.speed_unit;
    const float agitation = std::max(body_speed / (0.01F * wave_speed), liquid.max_speed / (0.25F * wave_speed) - 1);
    // A warm start with nearly all of the last pressure sustains jitter, and much less costs many iterations. The
    // running mean supports the liquid's weight without the jitter, but it lags behind waves and makes a deep tank
    // oscillate.
    constexpr float shallow_spacings = 18;
    // m²/s². It makes liquid with no pressure count as shallow.
    constexpr float min_pressure = 1e-12F;
    const float shallowness =
        saturate(squared(shallow_spacings * step.spacing * length(step.gravity) / (liquid.pressure + min_pressure)));
    step.warm_start_weight = glm::mix(0.7F - 0.15F * shallowness, 0.9F - 0.15F * shallowness, saturate(agitation));
    step.mean_pressure_weight = glm::mix(0.39F, 0.2F, saturate(agitation)) * shallowness * shallowness;
    step.subgrid_viscosity +=
        rest_damping * (1 - saturate(agitation)) * std::sqrt(length(step.gravity) * cubed(step.spacing));
}

}  // namespace

StepPlanner::StepPlanner(const Scene& scene)
    : explicit_viscosity_limit_(has_several_liquids(scene) ? mixture_diffusion_number : diffusion_number) {
    const Liquid& liquid = scene.liquid;
    const float spacing = liquid.spacing;
    const float gravity = max_gravity(scene);
    const float capillary = max_cohesion(scene);
    // The speed of the shortest gravity-capillary wave that the particles resolve.
    const float ripple_speed = std::sqrt((gravity + 2 * capillary) * spacing);
    fall_speed_ =
        std::max(std::sqrt(2 * gravity * max_drop(scene) + squared(max_throw_speed(scene))), 2 * ripple_speed);
    for (const Emitter& emitter : scene.emitters)
        fall_speed_ = std::max(fall_speed_, jet_speed(emitter, peak_flow(emitter), spacing));
    constexpr float slowest_m_per_s = 1e-3F;  // gives a scale to a scene that has no forces
    fall_speed_ = std::max(fall_speed_, slowest_m_per_s);
    const float speed_unit = ripple_speed > 0 ? ripple_speed : fall_speed_;
    rest_step_ = ripple_courant * spacing / speed_unit;
    if (scene.solver.method == SolverMethod::isph) {
        rest_step_ = spacing * std::min(projected_ripple_courant / speed_unit,
                                        ripple_courant / std::sqrt(2 * capillary * spacing + tiny));
        rest_step_ = std::clamp(max_diffusion_number * squared(spacing) / (max_viscosity(scene) + tiny),
                                rest_step_ / max_viscous_slowing, rest_step_);
    }

    parameters_ = {.method = scene.solver.method,
                   .spacing = spacing,
                   .density = density_range(scene).y,
                   .particle_mass = density_range(scene).y * cubed(spacing),
                   .gravity = scene.gravity,
                   .viscosity = max_viscosity(scene),
                   .subgrid_viscosity = ripple_damping * spacing * ripple_speed,
                   .cohesion = capillary,
                   .contact_cosine = std::cos(glm::radians(liquid.contact_angle)),
                   .hysteresis_sine = std::sin(glm::radians(liquid.contact_hysteresis) / 2),
                   .tolerance = scene.solver.max_density_error,
                   .max_iterations = scene.solver.max_iterations,
                   .speed_unit = speed_unit,
                   .atmosphere_pa = scene.air.pressure,
                   .traps_air = scene.solver.traps_air};
    if (scene.solver.method == SolverMethod::mueller) {
        parameters_.sound_speed = sound_over_fall_speed * fall_speed_;
        parameters_.subgrid_viscosity += sound_damping * spacing * parameters_.sound_speed;
    }
}

double StepPlanner::max_displacement() const { return flow_courant * parameters_.spacing; }

double StepPlanner::longest_step(float speed) const {
    const double sound_step = sound_courant * parameters_.spacing / (parameters_.sound_speed + speed + double{tiny});
    return std::min(
        {rest_step_, max_displacement() / (speed + tiny), parameters_.sound_speed > 0 ? sound_step : rest_step_});
}

double StepPlanner::longest_step(const ParticleStatistics& liquid, float speed) const {
    if (parameters_.method == SolverMethod::isph)
        return std::min(longest_step(speed),
                        suction_courant * parameters_.spacing / (liquid.max_suction_speed + double{tiny}));
    // Pair forces rotate with the particles, so pressure makes their lattice a stiff spring. A step longer than its
    // period destabilises a deep tank. Short steps raise the measured pressure, so the hydrostatic value bounds it.
    if (liquid.pressure == 0) return longest_step(speed);
    const float pressure = std::min(liquid.pressure, dot(liquid.box.size(), abs(parameters_.gravity)));
    return std::min(longest_step(speed), pressure_courant * parameters_.spacing / (std::sqrt(pressure) + double{tiny}));
}

StepParameters StepPlanner::plan(double dt, const ParticleStatistics& liquid, float body_speed,
                                 vec3 frame_velocity) const {
    StepParameters step = parameters_;
    step.frame_velocity = frame_velocity;
    step.dt = static_cast<float>(dt);
    // It depends on the longest step, so that the method does not change with the speed or the frame rate.
    step.has_implicit_viscosity = step.viscosity * longest_step(0) > explicit_viscosity_limit_ * squared(step.spacing);
    step.speed_limit = 2 * fall_speed_ + 3 * body_speed;
    const float speed = std::max(liquid.max_speed, body_speed);
    if (step.method == SolverMethod::isph) {
        step.correction_rate = static_cast<float>(1 / rest_step_);
        step.sound_speed =
            sound_speed_within_tolerance(step, std::max(dot(liquid.box.size(), abs(step.gravity)), squared(speed) / 2));
    } else {
        // A step that is cut short by a frame must not correct compression correspondingly faster.
        step.correction_rate = static_cast<float>(1 / std::max(dt, 0.5 * longest_step(liquid, speed)));
        calm_summed_density(step, liquid, body_speed);
    }
    return step;
}

StepParameters StepPlanner::plan_relaxation() const {
    StepParameters step = parameters_;
    if (step.method == SolverMethod::mueller) step.method = SolverMethod::dfsph;
    step.dt = static_cast<float>(rest_step_);
    step.correction_rate = 1 / step.dt;
    step.speed_limit = 0.3F * step.spacing / step.dt;
    if (step.method == SolverMethod::isph) step.sound_speed = sound_speed_within_tolerance(step, 0);
    step.gravity = vec3(0);
    step.only_packs = true;
    step.viscosity = step.subgrid_viscosity = step.cohesion = 0;
    return step;
}

}  // namespace decant
