#pragma once
// A sparse MAC grid (Fleck, section 2.2): the liquid's volume fraction at cell centres, and velocity on faces.

#include "surface/sparse_blocks.hpp"

namespace decant::DECANT_TARGET {

inline constexpr int block_cells = block_side * block_side * block_side;
inline constexpr int block_rows = block_side * block_side;

struct MacGrid {
    static constexpr float surface_level = 0.5F;
    static constexpr float solid_marker = -1;    ///< the fraction of a cell whose centre is inside a body
    static constexpr float no_velocity = 3e38F;  ///< on a face that no particle reaches

    Blocks blocks;
    float cell_size = 0;  ///< cell c has its centre at c * cell_size
    float spacing = 0;    ///< of the particles
    float* fraction = nullptr;
    float* swelling = nullptr;     ///< the part of the fraction that `Splat::swelling` added; null with no solids
    float* face_velocity[3] = {};  ///< on each cell's upper face; null if not wanted

    /// Where `cell`, counted from `block`'s first, is stored; or -1.
    [[nodiscard]] DECANT_INLINE int64_t index_of(int block, ivec3 cell) const {
        const int64_t holder = blocks.neighbour(block, cell);
        return holder < 0 ? -1
                          : holder * block_cells + (cell.z & 7) * block_rows + (cell.y & 7) * block_side + (cell.x & 7);
    }

    [[nodiscard]] DECANT_INLINE float fraction_at(int block, ivec3 cell) const {
        const int64_t index = index_of(block, cell);
        return index < 0 ? 0 : fraction[index];
    }

    /// Calls `visit(cell, weight)` for the eight cells of a trilinear sample at `coords`.
    template <class Visit>
    DECANT_INLINE static void for_each_corner(vec3 coords, const Visit& visit) {
        const vec3 low = floor(coords);
        const vec3 weights[2] = {1.0F - (coords - low), coords - low};
        for (const int z : {0, 1}) {
            for (const int y : {0, 1}) {
                for (const int x : {0, 1})
                    visit(ivec3(low) + ivec3(x, y, z), weights[x].x * weights[y].y * weights[z].z);
            }
        }
    }

    /// `coords` is in cells from `block`'s first.
    [[nodiscard]] DECANT_INLINE vec3 velocity_at(int block, vec3 coords) const {
        const auto component = [&](const float* faces, vec3 stagger) {
            float sum = 0;
            float total = weight_epsilon;
            for_each_corner(coords - stagger, [&](ivec3 cell, float weight) {
                const int64_t index = index_of(block, cell);
                if (index < 0 || faces[index] == no_velocity) return;
                // It lets a face with a trilinear weight of 0 count, where it is the only one with a velocity.
                constexpr float min_weight = 1e-6F;
                sum += (weight + min_weight) * faces[index];
                total += weight + min_weight;
            });
            return sum / total;
        };
        return {component(face_velocity[0], {0.5F, 0, 0}), component(face_velocity[1], {0, 0.5F, 0}),
                component(face_velocity[2], {0, 0, 0.5F})};
    }
};

/// Row r of the grid is eight cells along x.
DECANT_INLINE ivec3 row_start(int row) { return {0, row % block_side, row / block_side % block_side}; }

}  // namespace decant::DECANT_TARGET
