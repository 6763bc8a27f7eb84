#include "sim/waves/eddies.hpp"

#include <gtest/gtest.h>

namespace decant::DECANT_TARGET {

// A Taylor-Green vortex is a steady solution of Euler's equations.
void check_taylor_green_vortex() {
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

#ifdef DECANT_TARGET_CPU
TEST(Eddies, KeepATaylorGreenVortexOnTheCpu) { check_taylor_green_vortex(); }
#else
TEST(Eddies, KeepATaylorGreenVortexOnTheCudaPath) { check_taylor_green_vortex(); }
#endif

}  // namespace decant::DECANT_TARGET
