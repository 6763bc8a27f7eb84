#pragma once
// Preconditioned conjugate gradients in the form of Chronopoulos and Gear 1989, which updates all vectors in one pass.
//
// Free bodies take part in every iteration, as a term of low rank (Batty, Bertails and Bridson 2007). If they were
// integrated only afterwards, a body lighter than its added mass would overshoot further in each step.

#include "sim/isph/multigrid.hpp"

namespace decant::DECANT_TARGET {

/// The scalars of the iteration. They stay on the device, which decides when to stop. Speeds are in units of the step's
/// limit, so that no sum overflows however fast a body moves.
struct ConjugateGradientState {
    double energy = 0;  ///< the residual times its preconditioned self, which estimates Σ |velocity error|²
    double target_energy = 0;
    double curvature = 0;  ///< of the energy along the last direction
    float alpha = 0;
    float beta = 0;
    float mean_error = 0;  ///< the compression that the residual causes in a step
    int iterations = 0;
    bool is_done = false;
    bool has_failed = false;  ///< to meet its tolerance
};

struct IsDone {
    const ConjugateGradientState* state;

    DECANT_INLINE bool operator()() const { return state->is_done; }
};

class PoissonSolver {
public:
    /// `scratch` has four floats for each particle.
    void solve(const IsphFields& fields, const StepParameters& step, const HashCells& cells, const Box& box,
               bool has_free_bodies, float* scratch) {
        // Fewer particles converge sooner without it.
        constexpr int min_multigrid_particles = 6000;
        const bool uses_multigrid = fields.count > min_multigrid_particles;
        if (uses_multigrid) multigrid_.build(fields, cells, box);
        const Work work = begin(fields, has_free_bodies, scratch);
        if (has_free_bodies) add_body_response(fields, step, work);
        if (!uses_multigrid) precondition(fields, step, work, {});
        repeat_until(&work.state->is_done, [&] {
            if (uses_multigrid) precondition(fields, step, work, multigrid_.cycle(fields.poisson, IsDone{work.state}));
            test_convergence(fields, step, work);
            multiply(fields, step, work);
            choose_step_length(fields, step, work);
            update(fields, step, work, !uses_multigrid);
        });
    }

    /// Of the last solve, in device memory.
    [[nodiscard]] const ConjugateGradientState* result() const { return state_.data(); }

    // nvcc requires the function around a kernel to be public, and the types that it captures.

    enum Slot {
        energy_slot = 0,
        curvature_slot = WideSum::slots,
        calm_slot = 2 * WideSum::slots,
        error_slot = 3 * WideSum::slots,
        slot_count
    };

    struct Work {
        float* preconditioned;
        float* product;  ///< of the matrix and `preconditioned`
        float* direction;
        float* direction_product;
        ConjugateGradientState* state;
        ReductionSlots<Sum> sums;
        ImpulseAccumulator impulses;
        Twist* body_responses;  ///< null if no body is free
    };

    Work begin(const IsphFields& fields, bool has_free_bodies, float* scratch) {
        const size_t stride = round_up_to_lanes(fields.count);
        const int bodies = has_free_bodies ? fields.solids.count : 0;
        // The vector that neighbours gather comes last, where there is room for the padding particle.
        return {scratch + 3 * stride,
                scratch,
                scratch + stride,
                scratch + 2 * stride,
                state_.zeroed(1),
                sums_.start(slot_count),
                {impulses_.start(bodies * ImpulseAccumulator::slots_per_body)},
                has_free_bodies ? body_responses_.discard_and_resize(bodies) : nullptr};
    }

    /// Turns the summed impulses into velocities, and returns their product over the particle's mass.
    DECANT_INLINE static double accelerate_bodies(const IsphFields& fields, const StepParameters& step,
                                                  const Work& work) {
        double product = 0;
        for (int body = 0; work.body_responses != nullptr && body < fields.solids.count; ++body) {
            const Solid& solid = fields.solids.items[body];
            const auto take = [&](int slot) {
                return work.impulses.slots.take(body * ImpulseAccumulator::slots_per_body + slot);
            };
            const Twist impulse = ImpulseAccumulator::decode(step, take).impulse -
                                  fields.air.impulse_from(body, &PocketRow::preconditioned) * step.particle_mass;
            const Twist response = solid.response(impulse);
            work.body_responses[body] = response;
            product += inner_product(impulse, response);
        }
        return product / step.particle_mass;
    }

    /// The flux into a batch from the free bodies' responses.
    DECANT_DEVICE static Real body_flux(const IsphFields& fields, const Work& work, int i) {
        Real flux = 0.0F;
        if (work.body_responses == nullptr) return flux;
        for_each_contact(fields, i, [&](const BodyContact& contact, const Solid& solid) {
            if (solid.is_free())
                flux += dot(contact.area, velocity_at(work.body_responses[contact.body], contact.lever_arm));
        });
        return flux;
    }

    /// Adds to the residual how free bodies move under shear.
    static void add_body_response(const IsphFields& fields, const StepParameters& step, const Work& work) {
        launch_lanes(
            "first body impulses", fields.count, DECANT_KERNEL(int i) {
                for_each_contact(fields, i, [&](const BodyContact& contact, const Solid& solid) {
                    if (!solid.is_free()) return;
                    work.impulses.add_reaction(step, contact.body, contact.lanes, contact.lever_arm,
                                               wall_shear(fields, step, i, contact), 0.0F);
                });
            });
        launch(
            "accelerate free bodies", 1, DECANT_KERNEL(int) {
                accelerate_bodies(fields, step, work);
                for (int pocket = 1; pocket < fields.air.count(); ++pocket)
                    fields.air.rows[pocket].residual += fields.air.flux_from(pocket, work.body_responses);
            });
        launch_lanes(
            "first body flux", fields.count, DECANT_KERNEL(int i) {
                store(fields.poisson.residual + i, load(fields.poisson.residual + i) + body_flux(fields, work, i));
            });
    }

    /// A span's part of what test_convergence() needs.
    struct ResidualSums {
        Real energy = 0.0F;
        Real calm_energy = 0.0F;
        Real compression = 0.0F;

        DECANT_INLINE void add(const IsphFields& fields, int i, Real residual, Real preconditioned) {
            energy += residual * preconditioned;
            calm_energy += residual * preconditioned * load(fields.poisson.strictness + i);
            compression += max(residual, Real(0.0F));
        }

        DECANT_DEVICE void accumulate(const StepParameters& step, const Work& work) const {
            WideSum::accumulate(work.sums, energy_slot, sum_of_lanes(energy) / squared(step.speed_limit));
            WideSum::accumulate(work.sums, calm_slot, sum_of_lanes(calm_energy));
            work.sums.accumulate(error_slot, to_fixed(sum_of_lanes(compression) * pressure_scale(step)));
        }
    };

    /// Jacobi's preconditioner, plus the correction of the particle's cell if `grid` has cells.
    static void precondition(const IsphFields& fields, const StepParameters& step, const Work& work,
                             const GridLevel& grid) {
        launch_spans(
            "precondition", fields.count, DECANT_KERNEL(int first) {
                if (work.state->is_done) return;
                ResidualSums sums;
                for_each_batch(first, fields.count, [&](int i) {
                    const Real residual = load(fields.poisson.residual + i);
                    Real result = residual / load(fields.poisson.diagonal + i);
                    if (grid.count > 0) result += gather(grid.solution, grid.parents + i) * load(grid.shares + i);
                    store(work.preconditioned + i, result);
                    sums.add(fields, i, residual, result);
                });
                sums.accumulate(step, work);
            });
    }

    static void test_convergence(const IsphFields& fields, const StepParameters& step, const Work& work) {
        launch(
            "test convergence", 1, DECANT_KERNEL(int) {
                ConjugateGradientState& state = *work.state;
                if (state.is_done) return;
                const double energy =
                    WideSum::take(work.sums, energy_slot) + fields.air.precondition() / squared(step.speed_limit);
                state.mean_error = from_fixed(work.sums.take(error_slot)) / static_cast<float>(fields.count);
                if (state.iterations == 0) {
                    state.target_energy = energy * squared(relative_tolerance) +
                                          squared(absolute_tolerance * step.dt * step.correction_rate *
                                                  step.speed_unit / step.speed_limit) *
                                              static_cast<float>(fields.count);
                } else {
                    state.beta = static_cast<float>(energy / state.energy);
                }
                state.energy = energy;
                const bool is_calm = WideSum::take(work.sums, calm_slot) <= static_cast<float>(fields.count);
                // The energy is negative only if its sum has overflowed.
                const bool has_diverged = state.iterations > 0 && !(energy >= -state.target_energy);
                const bool has_converged =
                    !has_diverged && is_calm && energy <= state.target_energy && state.mean_error <= step.tolerance;
                state.has_failed = has_diverged || (!has_converged && state.iterations == step.max_iterations);
                state.is_done = has_converged || state.has_failed;
            });
    }

    static void multiply(const IsphFields& fields, const StepParameters& step, const Work& work) {
        launch_spans(
            "apply pressure", fields.count, DECANT_KERNEL(int first) {
                if (work.state->is_done) return;
                Real curvature = 0.0F;
                for_each_batch(first, fields.count, [&](int i) {
                    Real sum = 0.0F;
                    fields.neighbours.for_each(i, [&](size_t slot) {
                        sum += load(fields.neighbours.weights + slot) *
                               gather(work.preconditioned, fields.neighbours.offsets + slot);
                    });
                    const Real own = load(work.preconditioned + i);
                    const Real product = load(fields.poisson.diagonal + i) * own - sum * (2 * weight_scale(step));
                    store(work.product + i, product);
                    curvature += product * own;
                    fields.air.add_coupled(fields, i, own);
                    if (work.body_responses == nullptr) return;
                    for_each_contact(fields, i, [&](const BodyContact& contact, const Solid& solid) {
                        if (!solid.is_free()) return;
                        work.impulses.add_reaction(step, contact.body, contact.lanes, contact.lever_arm,
                                                   contact.area * own, 0.0F);
                    });
                });
                WideSum::accumulate(work.sums, curvature_slot, sum_of_lanes(curvature) / squared(step.speed_limit));
            });
    }

    static void choose_step_length(const IsphFields& fields, const StepParameters& step, const Work& work) {
        launch(
            "step lengths", 1, DECANT_KERNEL(int) {
                ConjugateGradientState& state = *work.state;
                if (state.is_done) return;
                const double of_bodies = accelerate_bodies(fields, step, work);
                const double curvature =
                    WideSum::take(work.sums, curvature_slot) +
                    (of_bodies + fields.air.multiply(work.body_responses)) / squared(step.speed_limit);
                // Rounding can spoil the direction. It then starts afresh.
                if (curvature <= state.curvature * state.beta * state.beta) state.beta = 0;
                state.curvature = curvature - state.curvature * state.beta * state.beta;
                state.is_done = !(state.curvature > 0);
                state.has_failed = state.is_done && state.energy > state.target_energy;
                if (state.is_done) return;
                state.alpha = static_cast<float>(state.energy / state.curvature);
                fields.air.update(state.alpha, state.beta);
                ++state.iterations;
            });
    }

    static void update(const IsphFields& fields, const StepParameters& step, const Work& work, bool preconditions) {
        launch_spans(
            "update pressure", fields.count, DECANT_KERNEL(int first) {
                if (work.state->is_done) return;
                const float alpha = work.state->alpha;
                const float beta = work.state->beta;
                const bool is_first = work.state->iterations == 1;
                ResidualSums sums;
                for_each_batch(first, fields.count, [&](int i) {
                    Real direction = load(work.preconditioned + i);
                    Real product = load(work.product + i) - body_flux(fields, work, i) - fields.air.flux_at(fields, i);
                    if (!is_first) {
                        direction += load(work.direction + i) * beta;
                        product += load(work.direction_product + i) * beta;
                    }
                    store(work.direction + i, direction);
                    store(work.direction_product + i, product);
                    store(fields.poisson.solution + i, load(fields.poisson.solution + i) + direction * alpha);
                    const Real residual = load(fields.poisson.residual + i) - product * alpha;
                    store(fields.poisson.residual + i, residual);
                    if (!preconditions) return;
                    const Real preconditioned = residual / load(fields.poisson.diagonal + i);
                    store(work.preconditioned + i, preconditioned);
                    sums.add(fields, i, residual, preconditioned);
                });
                if (preconditions) sums.accumulate(step, work);
            });
    }

private:
    Multigrid multigrid_;

    Buffer<ConjugateGradientState> state_;
    Buffer<Twist> body_responses_;
    Reduction<Sum> sums_;
    Reduction<Sum> impulses_;
};

}  // namespace decant::DECANT_TARGET
