#include "sim/sph/smoothing.hpp"

#include <gtest/gtest.h>

namespace decant {
namespace {

constexpr float step = 2e-3F;

template <class Function>
float difference(const Function& function, float at) {
    return (function(at + step) - function(at - step)) / (2 * step);
}

template <class Function>
float integral(const Function& function, float from, float to) {
    constexpr int parts = 2000;
    float sum = 0;
    for (int part = 0; part < parts; ++part)
        sum += function(glm::mix(from, to, (static_cast<float>(part) + 0.5F) / parts));
    return sum * (to - from) / parts;
}

template <class Kernel>
float volume_of() {
    return integral([](float q) { return 4 * pi * q * q * Kernel::value(q); }, 0, kernel_radius);
}

TEST(Smoothing, KernelsIntegrateToOne) {
    for (const float volume :
         {volume_of<CubicSpline>(), volume_of<Poly6>(), volume_of<Spiky>(), volume_of<ViscosityKernel>()}) {
        EXPECT_NEAR(volume, 1, 1e-4);
    }
}

TEST(Smoothing, SlopesEqualFiniteDifferences) {
    for (int k = 1; k < 40; ++k) {
        const float q = 0.05F * static_cast<float>(k);
        EXPECT_NEAR(CubicSpline::slope(q), difference(CubicSpline::value<float>, q), 2e-4) << q;
        EXPECT_NEAR(Spiky::slope(q), difference(Spiky::value<float>, q), 2e-4) << q;
        EXPECT_NEAR(layer_slope<CubicSpline>(q), difference(CubicSpline::layer<float>, q), 2e-4) << q;
        EXPECT_NEAR(layer_slope<Poly6>(q), difference(Poly6::layer<float>, q), 2e-4) << q;
    }
}

TEST(Smoothing, ViscosityLaplacianEqualsFiniteDifferences) {
    constexpr float wide_step = 0.05F;
    const auto times_radius = [](float q) { return q * ViscosityKernel::value(q); };
    for (const float q : {0.4F, 0.8F, 1.2F, 1.6F, 1.9F}) {
        const float second =
            (times_radius(q + wide_step) - 2 * times_radius(q) + times_radius(q - wide_step)) / squared(wide_step);
        EXPECT_NEAR(ViscosityKernel::laplacian(q), second / q, 1e-3) << q;
    }
}

TEST(Smoothing, PairForcesHaveUnitTensionAndUnitAdhesion) {
    EXPECT_NEAR(
        integral([](float q) { return pi / 8 * squared(squared(q)) * Cohesion::force(q); }, 0, neighbour_radius), 1,
        1e-3);
    EXPECT_NEAR(integral(adhesion<float>, 0.5F, 2), 1, 1e-3);
}

}  // namespace
}  // namespace decant
