#pragma once

#include "sim/sph/liquid_solver.hpp"

namespace decant {

/// Chooses the length and parameters of each step. All of them follow from the scene's own scales, so a drop and a
/// harbour run with the same dimensionless numbers.
class StepPlanner {
public:
    explicit StepPlanner(const Scene& scene);

    /// The scales stay those of the scene's strongest gravity.
    void set_gravity(vec3 gravity) { parameters_.gravity = gravity; }

    /// The longest stable step when the fastest liquid moves at `speed`.
    [[nodiscard]] double longest_step(float speed) const;

    /// The same for this liquid, whose pressure limits the step too.
    [[nodiscard]] double longest_step(const ParticleStatistics& liquid, float speed) const;

    /// How far anything may move in a step.
    [[nodiscard]] double max_displacement() const;

    [[nodiscard]] StepParameters plan(double dt, const ParticleStatistics& liquid, float body_speed,
                                      vec3 frame_velocity) const;

    /// A step that only removes compression, for liquid that was just seeded.
    [[nodiscard]] StepParameters plan_relaxation() const;

private:
    double explicit_viscosity_limit_;
    StepParameters parameters_;
    double rest_step_;  ///< the longest step of liquid at rest
    float fall_speed_;  ///< after the scene's longest fall, or of its fastest emitter or throw
};

}  // namespace decant
