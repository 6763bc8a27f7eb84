#pragma once
// The two pressure solves of DFSPH (Bender and Koschier 2017).
//
// With g the stored pair weight and x_ij = x_i - x_j, both passes of an iteration have the form Σ g x_ij f_j. That
// expands to x_i Σ g f_j - Σ g x_j f_j. Storing f_j beside its product with x_j therefore makes each pass one weighted
// sum of a packed struct, with no kernel to evaluate and nothing to transpose.

#include "sim/dfsph/body_coupling.hpp"

namespace decant::DECANT_TARGET {

/// Lets the device skip iterations that the host queued before it knew that the solve had converged.
struct Convergence {
    ReductionSlots<Sum> errors;
    int64_t allowed_error = 0;
    int iteration = 0;
    int min_iterations = 1;

    [[nodiscard]] DECANT_INLINE bool is_reached() const {
        return this_backend != Backend::cpu && iteration >= min_iterations &&
               errors.total(iteration - 1) <= allowed_error;
    }
};

/// Predicts each velocity under the current pressure: v - Σ V (p_i + p_j) ∇W dt / ρ.
inline void apply_pressure(const DfsphFields& fields, const Convergence& convergence = {}) {
    launch_lanes(
        "apply pressure", fields.count, DECANT_KERNEL(int i) {
            if (convergence.is_reached()) return;
            const auto sum = fields.neighbours.weighted_sum(i, fields.pressure_impulse);
            const Real3 position = load(fields.positions + i).position;
            const Real3 own = load(fields.density_gradient + i).gradient * load(fields.pressure_impulse + i).value;
            const Real3 velocity =
                load(fields.velocities + i).velocity - own + (sum.times_position - position * sum.value);
            store(fields.predicted + i, {.velocity = velocity, .dot_position = dot(velocity, position)});
        });
}

class PressureSolver {
public:
    enum class Constraint { divergence_free, constant_density };

    struct Result {
        float mean_error = 0;
        int iterations = 0;
    };

    /// Projected Jacobi iteration with Nesterov's momentum. It starts from `pressure_impulse` and the velocities that
    /// were predicted with it. The caller applies the final impulse.
    Result solve(const DfsphFields& fields, const StepParameters& step, Constraint constraint, BodyCoupling& coupling) {
        const bool for_density = constraint == Constraint::constant_density;
        // Reading the error stalls a GPU. It is first read after about as many iterations as the last solve took, and
        // then at doubling intervals.
        int& last_iterations = last_iterations_[for_density ? 1 : 0];
        int next_poll = this_backend == Backend::cpu ? 0 : std::min(last_iterations + 2, step.max_iterations);
        const double allowed = static_cast<double>(step.tolerance) * fields.count * fixed_point_one;
        Convergence convergence{errors_.start(step.max_iterations), static_cast<int64_t>(allowed), 0,
                                for_density ? 2 : 1};
        for (int checked = convergence.min_iterations - 1;;) {
            if (convergence.iteration > 0) apply_pressure(fields, convergence);
            coupling.update(fields, step, for_density ? 1 : 0);
            update_pressure(fields, step, for_density, convergence);
            const int done = ++convergence.iteration;
            if (done <= checked || done < next_poll) continue;
            next_poll = std::min(2 * next_poll, step.max_iterations);
            for (const int64_t error : errors_.totals(checked, done - checked)) {
                if (++checked == step.max_iterations || error <= convergence.allowed_error)
                    return {from_fixed(error) / static_cast<float>(fields.count), last_iterations = checked};
            }
        }
    }

    static void update_pressure(const DfsphFields& fields, const StepParameters& step, bool for_density,
                                const Convergence& convergence) {
        // The inverse of the largest eigenvalue of the system scaled by its diagonal, with a margin.
        constexpr float relaxation = 0.36F;
        // Nesterov's k / (k + 3), begun at k = 3 since most solves take only a few iterations.
        const float momentum = min(0.95F, 1 - 3 / static_cast<float>(convergence.iteration + 6));
        // Trapped liquid makes the system unsolvable, and its pressure would grow without bound.
        const float max_impulse = 4 * squared(step.speed_limit) * step.dt;
        const float max_correction = for_density ? 0.1F : 0;
        launch_lanes(
            "update pressure", fields.count, DECANT_KERNEL(int i) {
                if (convergence.is_reached()) return;
                const Real3 position = load(fields.positions + i).position;
                const auto row = load(fields.density_gradient + i);
                Real density_rate = 0.0F;
                if (for_density || convergence.iteration > 0) {
                    const auto sum = fields.neighbours.weighted_sum(i, fields.predicted);
                    density_rate = dot(row.gradient, load(fields.predicted + i).velocity) -
                                   (dot(position, sum.velocity) - sum.dot_position);
                } else {
                    density_rate = load(fields.density_rate + i);
                }
                density_rate += -load(fields.wall_divergence + i);
                const Real compression = min(load(fields.surface + i).density - 1.0F, Real(max_correction));
                const Real residual =
                    density_rate +
                    compression * select(compression > 0.0F, Real(step.correction_rate), Real(1 / step.dt));

                const Real applied = load(fields.pressure_impulse + i).value;
                const Real min_impulse = load(fields.divergence_impulse + i);
                const auto project = [&](Real impulse) { return min(max(impulse, min_impulse), Real(max_impulse)); };
                const Real jacobi = project(applied + residual * row.inverse_diagonal * relaxation);
                const Real impulse = project(jacobi + (jacobi - load(fields.jacobi_impulse + i)) * momentum);
                store(fields.jacobi_impulse + i, jacobi);
                store(fields.pressure_impulse + i, {.times_position = position * impulse, .value = impulse});

                const Real error = select(applied < max_impulse, max(residual, Real(0.0F)), 0.0F);
                convergence.errors.accumulate(convergence.iteration, to_fixed(sum_of_lanes(error) * step.dt));
            });
    }

private:
    Reduction<Sum> errors_;
    int last_iterations_[2] = {};
};

/// Adds gravity, the explicit forces and wall drag to the velocities. It also adds a first guess to the pressure: the
/// warm start for DFSPH, and the gas law for Müller et al. 2003 (eq. 12).
inline void apply_non_pressure_forces(const DfsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "apply forces", fields.count, DECANT_KERNEL(int i) {
            const auto particle = load(fields.positions + i);
            const Real density = load(fields.surface + i).density;
            Real3 velocity = load(fields.velocities + i).velocity +
                             (load(fields.explicit_acceleration + i).acceleration + broadcast(step.gravity)) * step.dt;
            if (!step.has_implicit_viscosity) {
                const auto drag = load(fields.wall_drag + i);
                velocity = (velocity + drag.rate_times_velocity * step.dt) * (1.0F / (1.0F + drag.rate * step.dt));
            }
            store(fields.velocities + i, {.velocity = velocity, .density = density});

            const Real divergence_impulse = load(fields.pressure_impulse + i).value;
            store(fields.divergence_impulse + i, divergence_impulse);
            const Real mean_pressure = min(load(fields.warm_starts + i).mean_pressure, 1.5F * particle.pressure);
            const Real pressure =
                step.method == SolverMethod::dfsph
                    ? step.warm_start_weight * particle.pressure + step.mean_pressure_weight * mean_pressure
                    : max(density - 1.0F, Real(0.0F)) * squared(step.sound_speed);
            const Real impulse = divergence_impulse + pressure * step.dt;
            store(fields.pressure_impulse + i, {.times_position = particle.position * impulse, .value = impulse});
            store(fields.jacobi_impulse + i, impulse);
        });
}

}  // namespace decant::DECANT_TARGET
