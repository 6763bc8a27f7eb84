#pragma once
// Implicit viscosity after Weiler et al. 2018, solved by Chebyshev iteration. Its eigenvalues are bounded in advance,
// so unlike conjugate gradients it needs no sums and no word from the device.

#include "sim/sph/fields.hpp"

namespace decant::DECANT_TARGET {

class ViscositySolver {
public:
    /// Diffuses `flow`, which holds the first guess at pressure, and adds the change to `velocity` too. Leaving
    /// pressure out would let it push thick liquid along a floor unresisted, once in every step.
    void solve(const Fields& fields, const Step& step) {
        const size_t padded = round_up_to_lanes(fields.count) + 1;
        Record* current = current_.discard_and_resize(padded);
        Record* previous = previous_.discard_and_resize(padded);
        const float pair_scale = -10 * step.viscosity * step.dt;
        start(fields, step, pair_scale, current, previous);

        // A liquid at rest density has Σ|g| near 2.4 / spacing², of which a third acts along any one axis.
        const float smallest = 1 / (1 + (-pair_scale * 1.2F + 4 * step.viscosity * step.dt) / squared(step.spacing));
        constexpr float largest = 2;
        constexpr float error_reduction = 0.1F;
        constexpr float max_iterations = 400;
        const float centre = (largest + smallest) / 2;
        const float spread_squared = squared((largest - smallest) / (largest + smallest));
        const auto iterations = static_cast<int>(
            std::min(max_iterations, std::ceil(0.5F * std::sqrt(largest / smallest) * std::log(2 / error_reduction))));
        float boost = 1;
        for (int iteration = 0; iteration < iterations; ++iteration) {
            iterate(fields, step, pair_scale, 1 / centre, boost, current, previous);
            std::swap(current, previous);
            boost = 1 / (1 - spread_squared * (iteration == 0 ? 0.5F : 0.25F * boost));
        }
        launch_lanes(
            "apply viscosity", fields.count, DECANT_KERNEL(int i) {
                const Real3 flow = load(current + i).xyz;
                const Real3 change = flow - load(fields.flow + i).xyz;
                const Real4 velocity = load(fields.velocity + i);
                store(fields.velocity + i, velocity.xyz + change, velocity.w);
                store(fields.flow + i, flow, inner(flow, load(fields.position + i).xyz));
                store(fields.memory + i, change * (1 / step.dt), load(fields.memory + i).w);
            });
    }

    /// Calls `visit(slot, offset, coefficient)`; a pair's force is coefficient * offset * (offset · velocity
    /// difference).
    template <class Visit>
    DECANT_INLINE static void for_each_link(const Fields& fields, const Step& step, float pair_scale, int i,
                                            const Visit& visit) {
        const Real3 position = load(fields.position + i).xyz;
        fields.neighbours.for_each(i, [&](size_t slot) {
            const Real3 offset = position - gather(fields.position, fields.neighbours.offsets + slot).xyz;
            const Real distance_squared = inner(offset, offset) + squared(0.01F * step.spacing);
            visit(slot, offset, load(fields.neighbours.weights + slot) * pair_scale / distance_squared);
        });
    }

    /// The first guess, with 1 over a bound on the particle's diagonal block in w.
    static void start(const Fields& fields, const Step& step, float pair_scale, Record* current, Record* previous) {
        launch_lanes(
            "start viscosity", fields.count, DECANT_KERNEL(int i) {
                Real3 squares;
                Real3 products;
                for_each_link(fields, step, pair_scale, i, [&](size_t, const Real3& d, Real coefficient) {
                    squares += Real3{d.x * d.x, d.y * d.y, d.z * d.z} * coefficient;
                    products += Real3{d.y * d.z, d.z * d.x, d.x * d.y} * coefficient;
                });
                const Real3 off{magnitude(products.x), magnitude(products.y), magnitude(products.z)};
                const Real gershgorin =
                    greater(squares.x + off.y + off.z, greater(squares.y + off.x + off.z, squares.z + off.x + off.y));
                const Real inverse = 1.0F / (1.0F + load(fields.wall_drag + i).w * step.dt + gershgorin);
                const Real3 guess = load(fields.flow + i).xyz + load(fields.memory + i).xyz * step.dt;
                store(current + i, guess, inverse);
                store(previous + i, guess, inverse);
            });
    }

    /// Overwrites `previous` with the next iterate.
    static void iterate(const Fields& fields, const Step& step, float pair_scale, float relaxation, float boost,
                        const Record* current, Record* previous) {
        launch_lanes(
            "diffuse velocity", fields.count, DECANT_KERNEL(int i) {
                const Real4 own = load(current + i);
                const Real4 drag = load(fields.wall_drag + i);
                Real3 residual = load(fields.flow + i).xyz - own.xyz + (drag.xyz - own.xyz * drag.w) * step.dt;
                for_each_link(fields, step, pair_scale, i, [&](size_t slot, const Real3& offset, Real coefficient) {
                    const Real3 difference = gather(current, fields.neighbours.offsets + slot).xyz - own.xyz;
                    residual += offset * (coefficient * inner(difference, offset));
                });
                const Real3 older = load(previous + i).xyz;
                store(previous + i, older + (own.xyz + residual * (own.w * relaxation) - older) * boost, own.w);
            });
    }

private:
    Buffer<Record> current_;
    Buffer<Record> previous_;
};

}  // namespace decant::DECANT_TARGET
