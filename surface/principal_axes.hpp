#pragma once

#include "sim/core/math.hpp"

namespace decant {

struct PrincipalAxes {
    mat3 axes{1};
    vec3 variances{0};  ///< along each, greatest first
};

/// The eigenvectors of a covariance matrix, by Jacobi's rotations.
DECANT_INLINE PrincipalAxes principal_axes(mat3 covariance) {
    constexpr int sweeps = 3;
    mat3 axes(1);
    for (int step = 0; step < 3 * sweeps; ++step) {
        const int p = step % 3;
        const int q = (step + 1) % 3;
        const float gap = covariance[q][q] - covariance[p][p];
        const float twice = 2 * covariance[p][q];
        const float tangent = twice / copysignf(fabsf(gap) + sqrtf(gap * gap + twice * twice) + tiny, gap);
        mat3 rotation(1);
        rotation[p][p] = rotation[q][q] = 1 / sqrtf(1 + tangent * tangent);
        rotation[q][p] = tangent * rotation[p][p];
        rotation[p][q] = -rotation[q][p];
        covariance = transpose(rotation) * covariance * rotation;
        axes = axes * rotation;
    }
    const vec3 values(covariance[0][0], covariance[1][1], covariance[2][2]);
    const int first = values.x >= max(values.y, values.z) ? 0 : (values.y >= values.z ? 1 : 2);
    const int second = (first + (values[(first + 1) % 3] >= values[(first + 2) % 3] ? 1 : 2)) % 3;
    const int third = 3 - first - second;
    return {mat3(axes[first], axes[second], axes[third]), {values[first], values[second], values[third]}};
}

}  // namespace decant
