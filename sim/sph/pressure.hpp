#pragma once
// The two pressure solves of DFSPH (Bender and Koschier 2017).
//
// With g the stored weight and x_ij = x_i - x_j, both passes of an iteration are sums of g x_ij times something of j.
// Expanding x_ij leaves only the sum of g times one Record of j, so no kernel is evaluated and nothing is transposed.

#include "sim/sph/body_coupling.hpp"

namespace decant::DECANT_TARGET {

/// Lets the device skip iterations that the host queued before it knew that they were not needed.
struct Convergence {
    TallySlots<Sum> errors;
    int64_t allowed_error = 0;
    int iteration = 0;
    int min_iterations = 1;

    [[nodiscard]] DECANT_INLINE bool is_reached() const {
        return this_backend != Backend::cpu && iteration >= min_iterations &&
               errors.total(iteration - 1) <= allowed_error;
    }
};

/// Sets `flow` to the velocity plus the pressure's impulse, -Σ V (p_i + p_j) ∇W dt / ρ.
inline void apply_kick(const Fields& fields, const Convergence& convergence = {}) {
    launch_lanes(
        "apply pressure", fields.count, DECANT_KERNEL(int i) {
            if (convergence.is_reached()) return;
            const Real4 sum = fields.neighbours.weighted_sum(i, fields.kick);
            const Real3 position = load(fields.position + i).xyz;
            const Real3 own = load(fields.gradient + i).xyz * load(fields.kick + i).w;
            const Real3 flow = load(fields.velocity + i).xyz - own + (sum.xyz - position * sum.w);
            store(fields.flow + i, flow, inner(flow, position));
        });
}

class PressureSolver {
public:
    enum class Goal { no_divergence, constant_density };

    struct Result {
        float mean_error = 0;
        int iterations = 0;
    };

    /// Projected Jacobi iteration with Nesterov's momentum. It starts from `kick` and the `flow` that goes with it.
    Result solve(const Fields& fields, const Step& step, Goal goal, BodyCoupling& coupling) {
        constexpr int max_iterations = 300;
        constexpr int poll_interval = this_backend == Backend::cpu ? 1 : 8;
        const bool for_density = goal == Goal::constant_density;
        const double allowed = static_cast<double>(step.tolerance) * fields.count * fixed_point_one;
        Convergence convergence{errors_.start(max_iterations), static_cast<int64_t>(allowed), 0, for_density ? 2 : 1};
        for (int judged = convergence.min_iterations - 1;;) {
            coupling.respond(fields, step, for_density ? 1 : 0);
            update_kick(fields, step, for_density, convergence);
            apply_kick(fields, convergence);
            const int done = ++convergence.iteration;
            if (done <= judged || (done % poll_interval != 0 && done < max_iterations)) continue;
            for (const int64_t error : errors_.totals(judged, done - judged)) {
                if (++judged == max_iterations || error <= convergence.allowed_error) {
                    return {from_fixed(error) / static_cast<float>(fields.count), judged};
                }
            }
        }
    }

    static void update_kick(const Fields& fields, const Step& step, bool for_density, const Convergence& convergence) {
        // The inverse of the largest eigenvalue of the system scaled by its diagonal, with a margin.
        constexpr float relaxation = 0.36F;
        // Nesterov's k / (k + 3), begun at k = 3 since most solves take only a few iterations.
        const float momentum = lesser(0.95F, 1 - 3 / static_cast<float>(convergence.iteration + 6));
        // Liquid with nowhere to go would raise its pressure without end.
        const float greatest_kick = 4 * squared(step.speed_limit) * step.dt;
        const float greatest_correction = for_density ? 0.1F : 0;
        launch_lanes(
            "update pressure", fields.count, DECANT_KERNEL(int i) {
                if (convergence.is_reached()) return;
                const Real4 sum = fields.neighbours.weighted_sum(i, fields.flow);
                const Real3 position = load(fields.position + i).xyz;
                const Real4 gradient = load(fields.gradient + i);
                const Real density_rate = inner(gradient.xyz, load(fields.flow + i).xyz) -
                                          (inner(position, sum.xyz) - sum.w) - load(fields.wall_approach + i);
                const Real compression = lesser(load(fields.velocity + i).w - 1.0F, Real(greatest_correction));
                const Real residual =
                    density_rate +
                    compression * select(compression > 0.0F, Real(step.correction_rate), Real(1 / step.dt));

                const Real applied = load(fields.kick + i).w;
                const auto bounded = [&](Real kick) { return lesser(greater(kick, Real(0.0F)), Real(greatest_kick)); };
                const Real plain = bounded(applied + residual * gradient.w * relaxation);
                const Real kick = bounded(plain + (plain - load(fields.plain_kick + i)) * momentum);
                store(fields.plain_kick + i, plain);
                store(fields.kick + i, position * kick, kick);
                const Real error = select(applied < greatest_kick, greater(residual, Real(0.0F)), 0.0F);
                convergence.errors.put(convergence.iteration, to_fixed(sum_of_lanes(error) * step.dt));
            });
    }

private:
    Tally<Sum> errors_;
};

/// Adds gravity, explicit forces and wall drag to `flow`, giving `velocity`, and starts the kick: from the last step's
/// pressure for DFSPH, and from the gas law for Müller et al. 2003 (eq. 12).
inline void apply_forces(const Fields& fields, const Step& step) {
    launch_lanes(
        "apply forces", fields.count, DECANT_KERNEL(int i) {
            const Real4 position = load(fields.position + i);
            const Real4 before = load(fields.velocity + i);
            const Real density = before.w;
            const Real3 flow = load(fields.flow + i).xyz;
            const Real limit_squared = greater(inner(before.xyz, before.xyz), Real(squared(step.speed_limit)));
            const Real excess_squared = inner(flow, flow) / limit_squared;
            Real3 velocity = flow * select(excess_squared > 1.0F, inverse_sqrt(excess_squared), 1.0F) +
                             (load(fields.acceleration + i).xyz + broadcast(step.gravity)) * step.dt;
            if (!step.is_thick) {
                const Real4 drag = load(fields.wall_drag + i);
                velocity = (velocity + drag.xyz * step.dt) * (1.0F / (1.0F + drag.w * step.dt));
            }
            store(fields.velocity + i, velocity, density);
            store(fields.earlier_kick + i, load(fields.kick + i).w);
            const Real pressure = step.method == SolverMethod::dfsph
                                      ? position.w * step.warm_share
                                      : greater(density - 1.0F, Real(0.0F)) * squared(step.sound_speed);
            const Real kick = pressure * step.dt;
            store(fields.kick + i, position.xyz * kick, kick);
            store(fields.plain_kick + i, kick);
        });
}

}  // namespace decant::DECANT_TARGET
