#pragma once
// Smoothing kernels. Lengths are in particle spacings, and every kernel has a support radius of 2. `T` is float or a
// SIMD lane type, and `q` is a distance from 0 to 2.

#include "sim/core/math.hpp"

namespace decant {

inline constexpr float kernel_radius = 2;

/// Pairs further apart than this are dropped: a seventh of all pairs, and 1 part in 10,000 of the density.
inline constexpr float neighbour_radius = 1.9F;

/// Monaghan's cubic B-spline, the kernel of DFSPH.
struct CubicSpline {
    template <class T>
    DECANT_INLINE static T value(T q) {
        return cubed(2.0F - q) * (0.25F / pi) - cubed(max(1.0F - q, T(0.0F))) * (1 / pi);
    }

    template <class T>
    DECANT_INLINE static T slope(T q) {
        return squared(max(1.0F - q, T(0.0F))) * (3 / pi) - squared(2.0F - q) * (0.75F / pi);
    }

    /// The integral of value() over a plane at distance z.
    template <class T>
    DECANT_INLINE static T layer(T z) {
        const T outer = 2.0F - z;
        const T inner = max(1.0F - z, T(0.0F));
        return squared(squared(outer)) * (0.25F - 0.1F * outer) - squared(squared(inner)) * (0.5F - 0.4F * inner);
    }
};

/// Müller, Charypar and Gross 2003: their kernel for density.
struct Poly6 {
    static constexpr float scale = 315 / (64 * pi * 512);

    template <class T>
    DECANT_INLINE static T value(T q) {
        return cubed(4.0F - q * q) * scale;
    }

    template <class T>
    DECANT_INLINE static T layer(T z) {
        return squared(squared(4.0F - z * z)) * (pi * scale / 4);
    }
};

/// The same paper's kernel for pressure, whose slope does not vanish as particles meet.
struct Spiky {
    template <class T>
    DECANT_INLINE static T value(T q) {
        return cubed(2.0F - q) * (15 / (pi * 64));
    }

    template <class T>
    DECANT_INLINE static T slope(T q) {
        return squared(2.0F - q) * (-45 / (pi * 64));
    }
};

/// The same paper's kernel for viscosity, whose Laplacian is never negative.
struct ViscosityKernel {
    DECANT_INLINE static float value(float q) { return (-cubed(q) / 16 + q * q / 4 + 1 / q - 1) * (15 / (16 * pi)); }

    template <class T>
    DECANT_INLINE static T laplacian(T q) {
        return (2.0F - q) * (45 / (pi * 64));
    }
};

/// The slope of `Kernel`'s integral over a plane at distance z.
template <class Kernel, class T>
DECANT_INLINE T layer_slope(T z) {
    return -2 * pi * z * Kernel::value(z);
}

/// Surface tension as a force between pairs (Tartakovsky and Meakin 2005), positive where it attracts.
struct Cohesion {
    static constexpr float neutral = 0.8F;
    /// The fraction that also acts where the surface stress does. It compensates for the stress that a rough surface
    /// loses.
    static constexpr float bulk_fraction = 0.25F;

    /// In units of surface tension times spacing.
    template <class T>
    DECANT_INLINE static T force(T q) {
        // Maxwell: a pair force F gives the tension (π/8) n² ∫ r⁴ F dr, which fixes the scale with no fitting.
        constexpr float r = neighbour_radius;
        constexpr float moment = r * r * r * r * r * r * (r / 42 - neutral / 30);
        return (q - neutral) * max(r - q, T(0.0F)) * (8 / (pi * moment));
    }
};

inline constexpr float adhesion_reach = 1.5F;

/// A wall's attraction at distance d, per unit of wetting energy. Its integral outward from 0.5, where the first layer
/// of particles sits, is 1.
template <class T>
DECANT_INLINE T adhesion(T d) {
    return 6.0F * (d - 0.5F) * max(adhesion_reach - d, T(0.0F));
}

}  // namespace decant
