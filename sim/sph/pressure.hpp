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

    /// Projected Jacobi iteration with Nesterov's momentum. It starts from `kick` and the `flow` that goes with it, and
    /// leaves the last `kick` for the caller to apply.
    Result solve(const Fields& fields, const Step& step, Goal goal, BodyCoupling& coupling) {
        constexpr int max_iterations = 300;
        const bool for_density = goal == Goal::constant_density;
        // A GPU is asked only when as many iterations as last time are queued, and then ever more rarely.
        int& last_iterations = last_iterations_[for_density ? 1 : 0];
        int next_poll = this_backend == Backend::cpu ? 0 : std::min(last_iterations + 2, max_iterations);
        const double allowed = static_cast<double>(step.tolerance) * fields.count * fixed_point_one;
        Convergence convergence{errors_.start(max_iterations), static_cast<int64_t>(allowed), 0, for_density ? 2 : 1};
        for (int judged = convergence.min_iterations - 1;;) {
            if (convergence.iteration > 0) apply_kick(fields, convergence);
            coupling.respond(fields, step, for_density ? 1 : 0);
            update_kick(fields, step, for_density, convergence);
            const int done = ++convergence.iteration;
            if (done <= judged || done < next_poll) continue;
            next_poll = std::min(2 * next_poll, max_iterations);
            for (const int64_t error : errors_.totals(judged, done - judged)) {
                if (++judged == max_iterations || error <= convergence.allowed_error) {
                    return {from_fixed(error) / static_cast<float>(fields.count), last_iterations = judged};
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
                const Real3 position = load(fields.position + i).xyz;
                const Real4 gradient = load(fields.gradient + i);
                const Real4 flow = load(fields.flow + i);
                Real density_rate = flow.w;
                if (for_density || convergence.iteration > 0) {
                    const Real4 sum = fields.neighbours.weighted_sum(i, fields.flow);
                    density_rate = inner(gradient.xyz, flow.xyz) - (inner(position, sum.xyz) - sum.w);
                }
                density_rate += -load(fields.wall_approach + i);
                const Real compression = lesser(load(fields.surface_stress + i).w - 1.0F, Real(greatest_correction));
                const Real residual =
                    density_rate +
                    compression * select(compression > 0.0F, Real(step.correction_rate), Real(1 / step.dt));

                const Real applied = load(fields.kick + i).w;
                const Real least = load(fields.least_kick + i);
                const auto bounded = [&](Real kick) { return lesser(greater(kick, least), Real(greatest_kick)); };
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
    int last_iterations_[2] = {};
};

/// Adds gravity, explicit forces and wall drag to `velocity`, and adds a first guess to the kick: from the last step's
/// pressure for DFSPH, and from the gas law for Müller et al. 2003 (eq. 12).
inline void apply_forces(const Fields& fields, const Step& step) {
    launch_lanes(
        "apply forces", fields.count, DECANT_KERNEL(int i) {
            const Real4 position = load(fields.position + i);
            const Real density = load(fields.surface_stress + i).w;
            Real3 velocity =
                load(fields.velocity + i).xyz + (load(fields.acceleration + i).xyz + broadcast(step.gravity)) * step.dt;
            if (!step.is_thick) {
                const Real4 drag = load(fields.wall_drag + i);
                velocity = (velocity + drag.xyz * step.dt) * (1.0F / (1.0F + drag.w * step.dt));
            }
            store(fields.velocity + i, velocity, density);
            const Real least = load(fields.kick + i).w;
            store(fields.least_kick + i, least);
            const Real slow = lesser(load(fields.memory + i).w, 1.5F * position.w);
            const Real pressure = step.method == SolverMethod::dfsph
                                      ? step.warm_share * position.w + step.slow_share * slow
                                      : greater(density - 1.0F, Real(0.0F)) * squared(step.sound_speed);
            const Real kick = least + pressure * step.dt;
            store(fields.kick + i, position.xyz * kick, kick);
            store(fields.plain_kick + i, kick);
        });
}

}  // namespace decant::DECANT_TARGET
