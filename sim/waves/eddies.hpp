#pragma once
// The Navier-Stokes equations on a periodic square, as the ocean's fine detail (Jensen and Goliáš, section 2.2). Like
// Stam's solver it is semi-Lagrangian and spectral, but it advects vorticity, whose gradient is the bump map. Lengths
// are in cells.

#include "sim/core/noise.hpp"
#include "sim/waves/fourier.hpp"
#include "sim/waves/spectrum.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

class Eddies {
public:
    static constexpr int count = eddy_side * eddy_side;

    Eddies() {
        std::vector<float> start(count);
        for (int i = 0; i < count; ++i) start[i] = 3 * fractal_noise(vec2(node_at(i)) / float{eddy_side}, 9, 2);
        vorticity_.upload(start);
        forcing_pattern_.upload(start);
        next_.zeroed(count);
    }

    /// `forcing` is the rate at which the vorticity relaxes toward a pattern that drifts with `time`.
    void step(double time, float dt, float forcing) {
        const ComplexPlanes velocity = find_velocity();
        const float* vorticity = vorticity_.data();
        const float* pattern = forcing_pattern_.data();
        float* next = next_.data();
        const vec2 drift(std::fmod(1.3 * time, eddy_side), std::fmod(0.7 * time, eddy_side));
        const float blend = 1 - std::exp(-forcing * dt);
        launch(
            "eddies", count, DECANT_KERNEL(int i) {
                const ivec2 node = node_at(i);
                const auto sample = [](const float* field, vec2 coords) {
                    return bilinear(coords, [&](ivec2 at) { return field[index_in_tile(at, eddy_side)]; });
                };
                constexpr float forcing_gain = 3;
                const float arriving = sample(vorticity, vec2(node) - velocity.at(0, node.x, node.y) * dt);
                next[i] = arriving + blend * (forcing_gain * sample(pattern, vec2(node) + drift) - arriving);
            });
        vorticity_.swap(next_);
    }

    /// The divergence-free velocity, as the complex number x + iz.
    const ComplexPlanes& find_velocity() {
        const ComplexPlanes input = fourier_.input();
        const float* vorticity = vorticity_.data();
        launch(
            "eddy vorticity", count, DECANT_KERNEL(int i) {
                input.set_input(0, node_at(i).x, node_at(i).y, {vorticity[i] / count, 0});
            });
        // A real field's forward transform is the conjugate of its inverse one.
        const ComplexPlanes waves = fourier_.transform();
        launch(
            "eddy velocity", count, DECANT_KERNEL(int i) {
                const ivec2 node = node_at(i);
                const vec2 wave =
                    vec2(signed_cycles(node.x, eddy_side), signed_cycles(node.y, eddy_side)) * (2 * pi / eddy_side);
                const vec2 stream = waves.at(0, node.x, node.y) * vec2(1, -1) / (dot(wave, wave) + wave_number_epsilon);
                input.set_input(0, node.x, node.y, complex_product(stream, wave));
            });
        return fourier_.transform();
    }

    [[nodiscard]] std::vector<vec2> slopes() const {
        const std::vector<float> heights = vorticity_.to_host(count);
        std::vector<vec2> slopes(count);
        for (int i = 0; i < count; ++i) {
            const auto height = [&](int x, int z) {
                return heights[index_in_tile(node_at(i) + ivec2(x, z), eddy_side)];
            };
            slopes[i] = vec2(height(1, 0) - height(-1, 0), height(0, 1) - height(0, -1)) / 2.0F;
        }
        return slopes;
    }

    [[nodiscard]] Buffer<float>& vorticity() { return vorticity_; }

    DECANT_INLINE static ivec2 node_at(int index) { return {index % eddy_side, index / eddy_side}; }

private:
    Fourier fourier_{eddy_side, 1};
    Buffer<float> vorticity_, next_, forcing_pattern_;
};

}  // namespace decant::DECANT_TARGET
