#pragma once
// From particles to the MAC grid.

#include "sim/compute/bounds.hpp"
#include "sim/solids/distance.hpp"
#include "sim/sph/smoothing.hpp"
#include "surface/builder.hpp"
#include "surface/marching_cubes/mac_grid.hpp"

namespace decant::DECANT_TARGET {

/// Radii of a particle's poly6 splat, in spacings. In dense liquid it is wide, so that still water is flat. For an
/// isolated particle it is narrow, so that a sheet, a thread or a drop still reaches the surface level.
inline constexpr float dense_radius = 2.4F;
inline constexpr float isolated_radius = 1.25F;

/// The integral of a poly6 splat beyond a plane, at `fraction` of its radius from the centre.
DECANT_INLINE float kernel_integral_beyond(float fraction) {
    const float z = min(fraction, 1);
    const float z2 = z * z;
    return 0.5F - 315.0F / 256 * z * (1 + z2 * (-4.0F / 3 + z2 * (6.0F / 5 + z2 * (-4.0F / 7 + z2 / 9))));
}

class Splatter {
public:
    /// The grid's arrays stay valid until the next call.
    MacGrid splat(const ParticleView& particles, const Solids& solids, const SurfaceSettings& settings) {
        const float cell_size = settings.cell_size * particles.spacing;
        size_splats(particles);
        MacGrid grid{find_blocks(particles.count, settings.cell_size, cell_size), cell_size};
        const size_t cells = static_cast<size_t>(grid.blocks.count) * block_cells;
        grid.fraction = fraction_.discard_and_resize(cells);
        fill<false>(grid, particles, 0, grid.fraction);
        for (int axis = 0; settings.velocities && axis < 3; ++axis) {
            grid.face_velocity[axis] = face_velocity_[axis].discard_and_resize(cells);
            fill<true>(grid, particles, axis, grid.face_velocity[axis]);
        }
        if (solids.count > 0) grid.fraction = correct_near_solids(grid, solids, particles.spacing);
        return grid;
    }

    /// Sorts the particles, and gives each a radius from its number density.
    void size_splats(const ParticleView& particles) {
        const int count = particles.count;
        const int padded = round_up_to_lanes(count);
        Sphere<>* splats = splats_.discard_and_resize(padded);
        launch(
            "copy particles", padded, DECANT_KERNEL(int i) {
                splats[i] = {i < count ? particles.positions[i].position : vec3(-inactive_m), 0};
            });
        const auto slots = reduction_.start(bounds_slots);
        launch_lanes(
            "particle bounds", count, DECANT_KERNEL(int i) { accumulate_bounds(slots, load(splats + i).position); });
        const Box box = decode_bounds(reduction_.totals(0, bounds_slots));
        order_ = hash_.sort(splats, count, box, neighbour_radius * particles.spacing);
        const int* order = order_;
        const HashCells cells = hash_.cells();
        launch(
            "size splats", count, DECANT_KERNEL(int i) {
                const vec3 position = particles.positions[order[i]].position;
                const float inverse_area = 1 / squared(neighbour_radius * particles.spacing);
                Real weights = 0.0F;
                cells.for_each_candidate(position, [&](int, const Real3& offset, Mask valid) {
                    weights += select(valid, max(1.0F - dot(offset, offset) * inverse_area, Real(0.0F)), 0.0F);
                });
                // 1 alone, 2.4 in a thread, 5.7 in a sheet, 8.6 on a flat surface and 11.6 inside.
                const float density = saturate((sum_of_lanes(weights) - 2) / 6);
                splats[i] = {position,
                             glm::mix(isolated_radius, dense_radius, density * sqrtf(density)) * particles.spacing};
            });
    }

    Blocks find_blocks(int count, float relative_cell_size, float cell_size) {
        const Sphere<>* splats = splats_.data();
        const int widest = static_cast<int>((2 * dense_radius / relative_cell_size + 1) / block_side) + 2;
        return blocks_.build(
            count, ivec3(std::min(widest, 4)), DECANT_KERNEL(int i) {
                // A cube belongs to its lowest corner, so the cell below the lowest wet one must exist.
                const vec3 centre = splats[i].position / cell_size;
                const float reach = min(0.9F * splats[i].radius / cell_size, 1.4F * block_side);
                return BlockRange{Blocks::containing(centre - reach - 0.5F), Blocks::containing(centre + reach)};
            });
    }

    /// Sums splats at cell centres, or averages velocity on the faces across `axis`. A work item owns a tile, and takes
    /// in every particle that reaches it: the tile is a whole block on the CPU, and one cell on a GPU.
    template <bool OnFaces>
    void fill(const MacGrid& grid, const ParticleView& particles, int axis, float* values) const {
        constexpr int side = this_backend == Backend::cpu ? block_side : 1;
        constexpr int tile_cells = side * side * side;
        constexpr int tiles_per_block = block_cells / tile_cells;
        const Sphere<>* splats = splats_.data();
        const int* order = order_;
        const HashCells cells = hash_.cells();
        launch_heavy(
            OnFaces ? "splat velocity" : "splat liquid", grid.blocks.count * tiles_per_block, DECANT_KERNEL(int tile) {
                const int first = tile % tiles_per_block;
                vec3 corner = grid.blocks.first_cell(tile / tiles_per_block) + row_start(first / block_side) +
                              ivec3(first % block_side, 0, 0);
                if (OnFaces) corner[axis] += 0.5F;
                corner *= grid.cell_size;
                const float inverse_cell = 1 / grid.cell_size;
                float weights[tile_cells] = {};
                float momenta[OnFaces ? tile_cells : 1] = {};
                const float margin = dense_radius * particles.spacing;
                cells.for_each_within({corner - margin, corner + ((side - 1) * grid.cell_size + margin)}, [&](int i) {
                    const vec3 centre = (splats[i].position - corner) * inverse_cell;
                    const float radius = splats[i].radius * inverse_cell;
                    const vec3 outside = max(max(-centre, centre - (side - 1.0F)), 0.0F);
                    if (dot(outside, outside) >= radius * radius) return;
                    const float relative = splats[i].radius / particles.spacing;
                    // A drop gets extra weight, or it could fall between cell centres and flicker.
                    const float boost =
                        1 + 0.9F * squared(squared((dense_radius - relative) / (dense_radius - isolated_radius)));
                    const float scale = boost * 315 / (64 * pi) / cubed(relative);
                    const float velocity = OnFaces ? particles.velocities[order[i]].velocity[axis] : 0;
                    add_splat<side>(centre, radius, [&](int at, Real shape) {
                        store(weights + at, load(weights + at) + shape * scale);
                        if (OnFaces) store(momenta + at, load(momenta + at) + shape * (scale * velocity));
                    });
                });
                for (int at = 0; at < tile_cells; ++at) {
                    // A face with less liquid than this has no velocity, since the quotient would be rounding noise.
                    constexpr float min_fraction = 1e-12F;
                    const float velocity =
                        weights[at] > min_fraction ? momenta[OnFaces ? at : 0] / weights[at] : MacGrid::no_velocity;
                    values[static_cast<int64_t>(tile) * tile_cells + at] = OnFaces ? velocity : weights[at];
                }
            });
    }

    /// Calls `add(first cell, (1 - r² / radius²)³)` for the batches of a tile's cells that a splat reaches.
    template <int Side, class Add>
    DECANT_INLINE static void add_splat(vec3 centre, float radius, const Add& add) {
        constexpr int batches = (Side * Side + lane_count - 1) / lane_count;
        const float inverse_area = 1 / (radius * radius);
        Real in_slice[batches];
        for (int batch = 0; batch < batches; ++batch) {
            const Real number = lane_numbers() + static_cast<float>(batch * lane_count);
            const Real y = round_down(number * (1.0F / Side));
            in_slice[batch] = 1.0F - (squared(number - y * Side - centre.x) + squared(y - centre.y)) * inverse_area;
        }
        const int last = static_cast<int>(min(centre.z + radius, Side - 1));
        for (int z = static_cast<int>(max(centre.z - radius + 1, 0)); z <= last; ++z) {
            const float depth = squared(static_cast<float>(z) - centre.z) * inverse_area;
            for (int batch = 0; batch < batches; ++batch) {
                add(z * Side * Side + batch * lane_count, cubed(max(in_slice[batch] - depth, Real(0.0F))));
            }
        }
    }

    /// Beside a wall, half of every splat is missing. Such a cell samples the fraction a little way off the wall, and
    /// renormalises it by the part of the kernel that the wall cuts off. That extends the surface up to the wall, and
    /// not through it.
    float* correct_near_solids(const MacGrid& grid, const Solids& solids, float spacing) {
        float* corrected = corrected_.discard_and_resize(fraction_.size());
        launch(
            "correct near solids", grid.blocks.count * block_rows, DECANT_KERNEL(int row) {
                constexpr float min_corrected_fraction = 0.04F;
                constexpr float max_corrected_fraction = 0.9F;
                const int block = row / block_rows;
                const float radius = dense_radius * spacing;
                const float standoff = 0.6F * spacing;
                for (ivec3 cell = row_start(row); cell.x < block_side; ++cell.x) {
                    const int64_t index = static_cast<int64_t>(row) * block_side + cell.x;
                    corrected[index] = grid.fraction[index];
                    if (grid.fraction[index] < min_corrected_fraction || grid.fraction[index] > max_corrected_fraction)
                        continue;
                    vec3 shift(0);
                    float open = 1;
                    bool is_solid = false;
                    const vec3 position = vec3(grid.blocks.first_cell(block) + cell) * grid.cell_size;
                    for_each_face(solids, position, 0.85F * radius, [&](int, SignedDistance face, float fraction) {
                        // In cells. Round dimensions put whole layers of cells exactly on a wall, and rounding must
                        // not split them.
                        constexpr float wall_tolerance = 1e-3F;
                        is_solid = is_solid || face.distance <= wall_tolerance * grid.cell_size;
                        shift += face.normal * (fraction * max(standoff - face.distance, 0));
                        open *= 1 - fraction * kernel_integral_beyond(max(face.distance, standoff) / radius);
                    });
                    float fraction = grid.fraction[index];
                    if (!is_solid && shift != vec3(0)) {
                        fraction = 0;
                        MacGrid::for_each_corner(
                            vec3(cell) + clamp(shift / grid.cell_size, -6.0F, 6.0F),
                            [&](ivec3 other, float weight) { fraction += weight * grid.fraction_at(block, other); });
                    }
                    corrected[index] = is_solid ? MacGrid::in_solid : fraction / open;
                }
            });
        return corrected;
    }

private:
    Buffer<Sphere<>> splats_;  ///< in the hash's order
    const int* order_ = nullptr;
    SpatialHash hash_;
    Reduction<Maximum> reduction_;
    SparseBlocks blocks_;
    Buffer<float> fraction_;
    Buffer<float> corrected_;
    Buffer<float> face_velocity_[3];
};

}  // namespace decant::DECANT_TARGET
