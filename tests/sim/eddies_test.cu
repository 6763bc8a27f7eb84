#include "sim/waves/eddies.hpp"

#include "tests/kernel_test.hpp"

namespace decant::DECANT_TARGET {

// A Taylor-Green vortex is a steady solution of Euler's equations.
DECANT_KERNEL_TEST(Eddies, KeepATaylorGreenVortex) {
    constexpr float wave = 2 * pi * 2 / eddy_side;
    std::vector<float> vorticity(Eddies::count);
    for (int i = 0; i < Eddies::count; ++i) {
        const vec2 angles = vec2(Eddies::node_at(i)) * wave;
        vorticity[i] = 2 * wave * std::sin(angles.x) * std::sin(angles.y);
    }
    Eddies eddies;
    eddies.vorticity().upload(vorticity);
    ComplexPlanes velocity = eddies.find_velocity();
    std::vector<float> copy = download(velocity.values, 2 * eddy_side * velocity.stride);
    velocity.values = copy.data();
    for (int i = 0; i < Eddies::count; ++i) {
        const ivec2 node = Eddies::node_at(i);
        const vec2 angles = vec2(node) * wave;
        const vec2 exact(std::sin(angles.x) * std::cos(angles.y), -std::cos(angles.x) * std::sin(angles.y));
        ASSERT_LT(distance(velocity.at(0, node.x, node.y), exact), 1e-4);
    }
    for (int step = 0; step < 10; ++step) eddies.step(0, 0.1F, 0);
    const std::vector<float> later = eddies.vorticity().to_host(Eddies::count);
    for (int i = 0; i < Eddies::count; ++i) ASSERT_NEAR(later[i], vorticity[i], 0.03 * 2 * wave);
}

// For ω = A (sin kx + sin 2kz), the vorticity equation gives ∂ω/∂t = -u·∇ω = 1.5 A² cos kx cos 2kz.
DECANT_KERNEL_TEST(Eddies, AdvectVorticity) {
    constexpr float wave = 2 * pi / eddy_side;
    constexpr float amplitude = 0.1F;
    constexpr float dt = 0.5F;
    const auto angles_at = [&](int i) { return vec2(Eddies::node_at(i)) * vec2(wave, 2 * wave); };
    std::vector<float> before(Eddies::count);
    for (int i = 0; i < Eddies::count; ++i)
        before[i] = amplitude * (std::sin(angles_at(i).x) + std::sin(angles_at(i).y));
    Eddies eddies;
    eddies.vorticity().upload(before);
    eddies.step(0, dt, 0);

    const std::vector<float> after = eddies.vorticity().to_host(Eddies::count);
    constexpr float peak_change = 1.5F * amplitude * amplitude * dt;
    for (int i = 0; i < Eddies::count; ++i) {
        // The margin is for the diffusion of bilinear interpolation.
        ASSERT_NEAR((after[i] - before[i]) / peak_change, std::cos(angles_at(i).x) * std::cos(angles_at(i).y), 0.15)
            << i;
    }
}

}  // namespace decant::DECANT_TARGET
