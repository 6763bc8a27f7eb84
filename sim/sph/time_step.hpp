#pragma once

#include "sim/sph/liquid_solver.hpp"

namespace decant {

/// Chooses the length and constants of each step. All of them follow from the scene's own scales, so a drop and a
/// harbour run with the same dimensionless numbers.
class StepPlanner {
public:
    explicit StepPlanner(const Scene& scene);

    /// The longest stable step when the fastest liquid moves at `speed`.
    [[nodiscard]] double longest_step(float speed) const;

    /// The same for this liquid, whose pressure limits the step too.
    [[nodiscard]] double longest_step(const Survey& liquid, float speed) const;

    /// How far anything may move in a step.
    [[nodiscard]] double stride() const;

    [[nodiscard]] Step plan(double dt, const Survey& liquid, float body_speed) const;

    /// A step that only undoes compression, for liquid that was just seeded.
    [[nodiscard]] Step plan_settling() const;

private:
    Step constants_;
    double calm_step_;  ///< the longest step of liquid at rest
    float fall_speed_;  ///< after the greatest fall that the scene offers, or out of its fastest emitter
};

}  // namespace decant
