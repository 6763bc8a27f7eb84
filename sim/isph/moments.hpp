#pragma once
// Gradients by weighted least squares, which are exact for a linear field however the particles lie (Randles and
// Libersky 1996).

#include "sim/compute/lanes.hpp"

namespace decant::DECANT_TARGET {

/// A matrix as its three rows.
struct Real3x3 {
    Real3 x, y, z;

    DECANT_INLINE void add_outer_product(const Real3& a, const Real3& b) {
        x += b * a.x;
        y += b * a.y;
        z += b * a.z;
    }

    [[nodiscard]] DECANT_INLINE Real3 times(const Real3& v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
    [[nodiscard]] DECANT_INLINE Real3 transposed_times(const Real3& v) const { return x * v.x + y * v.y + z * v.z; }
    [[nodiscard]] DECANT_INLINE Real trace() const { return x.x + y.y + z.z; }
    [[nodiscard]] DECANT_INLINE Real trace_of_square() const {
        return x.x * x.x + y.y * y.y + z.z * z.z + 2.0F * (x.y * y.x + x.z * z.x + y.z * z.y);
    }
};

/// The symmetric matrix Σ w x xᵀ over a particle's neighbours. It is the identity inside the liquid.
struct MomentMatrix {
    Real xx = 0.0F, yy = 0.0F, zz = 0.0F, xy = 0.0F, xz = 0.0F, yz = 0.0F;

    DECANT_INLINE void add(const Real3& weighted, const Real3& offset) {
        xx += weighted.x * offset.x;
        yy += weighted.y * offset.y;
        zz += weighted.z * offset.z;
        xy += weighted.x * offset.y;
        xz += weighted.x * offset.z;
        yz += weighted.y * offset.z;
    }

    [[nodiscard]] DECANT_INLINE Real trace() const { return xx + yy + zz; }

    [[nodiscard]] DECANT_INLINE Real3 times(const Real3& v) const {
        return {xx * v.x + xy * v.y + xz * v.z, xy * v.x + yy * v.y + yz * v.z, xz * v.x + yz * v.y + zz * v.z};
    }

    [[nodiscard]] DECANT_INLINE MomentMatrix scaled(Real factor) const {
        return {xx * factor, yy * factor, zz * factor, xy * factor, xz * factor, yz * factor};
    }

    [[nodiscard]] DECANT_INLINE MomentMatrix adjugate() const {
        return {yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy,
                xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz};
    }

    [[nodiscard]] DECANT_INLINE Real determinant() const {
        const MomentMatrix cofactors = adjugate();
        return xx * cofactors.xx + xy * cofactors.xy + xz * cofactors.xz;
    }

    /// 0 where the neighbours span all three directions, and 1 in a sheet, a thread or a lone particle.
    [[nodiscard]] DECANT_INLINE Real degeneracy() const {
        // A flat surface has 0.36, and its line of contact with a wall has 0.12.
        constexpr float min_determinant = 0.05F;
        return squared(saturate(1.0F - determinant() * (1 / min_determinant)));
    }

    /// The weight of a prior gradient, which decides in the directions where no neighbour does (Tikhonov).
    [[nodiscard]] DECANT_INLINE Real regularisation() const {
        constexpr float max_regularisation = 0.3F;
        return max_regularisation * degeneracy();
    }

    /// With that regularisation.
    [[nodiscard]] DECANT_INLINE MomentMatrix inverse() const {
        const Real added = regularisation();
        const MomentMatrix regular{xx + added, yy + added, zz + added, xy, xz, yz};
        return regular.adjugate().scaled(1.0F / regular.determinant());
    }
};

}  // namespace decant::DECANT_TARGET
