#pragma once
// Implicit viscosity after Weiler et al. 2018, solved by Chebyshev iteration. The eigenvalues are bounded in advance,
// so unlike conjugate gradients it needs no reductions and no synchronisation with the host.

#include "sim/sph/fields.hpp"

namespace decant::DECANT_TARGET {

template <class T = Stored>
struct alignas(T) ViscosityIterate {
    typename T::Vector velocity;
    typename T::Scalar inverse_diagonal;  ///< 1 over a bound on the particle's diagonal block
};

class ViscositySolver {
public:
    /// Returns the `predicted` velocities after diffusion. The prediction must include a first guess of the pressure,
    /// which would otherwise push thick liquid along a floor with no resistance.
    ///
    /// `move_walls(iterate)` follows each iterate. It may change the walls' velocities in `wall_drag` to match.
    template <class Velocity, class MoveWalls>
    const ViscosityIterate<>* solve(const Fields& fields, const StepParameters& step, const Velocity* predicted,
                                    const MoveWalls& move_walls) {
        const size_t padded = fields.padded_count();
        ViscosityIterate<>* current = current_.discard_and_resize(padded);
        ViscosityIterate<>* previous = previous_.discard_and_resize(padded);
        const float pair_scale = -10 * step.viscosity * step.dt;
        start(fields, step, predicted, pair_scale, current, previous);
        move_walls(current);

        // A liquid at rest density has Σ|g| near 2.4 / spacing², of which a third acts along any one axis.
        const float min_eigenvalue =
            1 / (1 + (-pair_scale * 1.2F + 4 * step.viscosity * step.dt) / squared(step.spacing));
        constexpr float max_eigenvalue = 2;
        constexpr float error_reduction = 0.1F;
        const float centre = (max_eigenvalue + min_eigenvalue) / 2;
        const float spectral_radius_squared =
            squared((max_eigenvalue - min_eigenvalue) / (max_eigenvalue + min_eigenvalue));
        const auto iterations = static_cast<int>(
            std::ceil(0.5F * std::sqrt(max_eigenvalue / min_eigenvalue) * std::log(2 / error_reduction)));
        float omega = 1;
        for (int iteration = 0; iteration < iterations; ++iteration) {
            iterate(fields, step, predicted, pair_scale, 1 / centre, omega, current, previous);
            std::swap(current, previous);
            move_walls(current);
            omega = 1 / (1 - spectral_radius_squared * (iteration == 0 ? 0.5F : 0.25F * omega));
        }
        return current;
    }

    /// Calls `visit(slot, offset, coefficient)`. A pair's force is coefficient * offset * dot(offset, relative
    /// velocity).
    template <class Visit>
    DECANT_INLINE static void for_each_pair(const Fields& fields, const StepParameters& step, float pair_scale, int i,
                                            const Visit& visit) {
        // Spacings². Monaghan divides by each pair's own distance squared, which leaves flat layers of particles 29%
        // too easy to shear. With the kernel's mean of it, a lattice is as stiff in every direction as disordered
        // liquid.
        constexpr float mean_distance_squared = 1.5F;
        const float scale = pair_scale / (mean_distance_squared * squared(step.spacing));
        const Real3 position = load(fields.positions + i).position;
        fields.neighbours.for_each(i, [&](size_t slot) {
            const Real3 offset = position - gather(fields.positions, fields.neighbours.offsets + slot).position;
            visit(slot, offset, load(fields.neighbours.weights + slot) * scale);
        });
    }

    /// Sets both iterates to the warm start.
    template <class Velocity>
    static void start(const Fields& fields, const StepParameters& step, const Velocity* predicted, float pair_scale,
                      ViscosityIterate<>* current, ViscosityIterate<>* previous) {
        launch_lanes(
            "start viscosity", fields.count, DECANT_KERNEL(int i) {
                Real3 squares;
                Real3 products;
                for_each_pair(fields, step, pair_scale, i, [&](size_t, const Real3& d, Real coefficient) {
                    squares += Real3{d.x * d.x, d.y * d.y, d.z * d.z} * coefficient;
                    products += Real3{d.y * d.z, d.z * d.x, d.x * d.y} * coefficient;
                });
                const Real3 off{abs(products.x), abs(products.y), abs(products.z)};
                const Real gershgorin =
                    max(squares.x + off.y + off.z, max(squares.y + off.x + off.z, squares.z + off.x + off.y));
                const ViscosityIterate<Lanes> guess{
                    .velocity =
                        load(predicted + i).velocity + load(fields.warm_starts + i).viscous_acceleration * step.dt,
                    .inverse_diagonal = 1.0F / (1.0F + load(fields.wall_drag + i).rate * step.dt + gershgorin)};
                store(current + i, guess);
                store(previous + i, guess);
            });
    }

    /// Overwrites `previous` with the next iterate.
    template <class Velocity>
    static void iterate(const Fields& fields, const StepParameters& step, const Velocity* predicted, float pair_scale,
                        float relaxation, float omega, const ViscosityIterate<>* current,
                        ViscosityIterate<>* previous) {
        launch_lanes(
            "diffuse velocity", fields.count, DECANT_KERNEL(int i) {
                const auto own = load(current + i);
                const auto drag = load(fields.wall_drag + i);
                Real3 residual = load(predicted + i).velocity - own.velocity +
                                 (drag.rate_times_velocity - own.velocity * drag.rate) * step.dt;
                for_each_pair(fields, step, pair_scale, i, [&](size_t slot, const Real3& offset, Real coefficient) {
                    const Real3 difference = gather(current, fields.neighbours.offsets + slot).velocity - own.velocity;
                    residual += offset * (coefficient * dot(difference, offset));
                });
                const Real3 older = load(previous + i).velocity;
                store(previous + i,
                      {.velocity =
                           older + (own.velocity + residual * (own.inverse_diagonal * relaxation) - older) * omega,
                       .inverse_diagonal = own.inverse_diagonal});
            });
    }

private:
    Buffer<ViscosityIterate<>> current_;
    Buffer<ViscosityIterate<>> previous_;
};

}  // namespace decant::DECANT_TARGET
