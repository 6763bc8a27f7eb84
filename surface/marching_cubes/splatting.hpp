#pragma once
// From particles to the MAC grid.

#include "sim/solids/distance.hpp"
#include "sim/sph/smoothing.hpp"
#include "sim/sph/statistics.hpp"
#include "surface/builder.hpp"
#include "surface/marching_cubes/mac_grid.hpp"

namespace decant::DECANT_TARGET {

/// Radii of a particle's poly6 splat, in spacings. Among others it is wide, so that still water is flat. Alone it is
/// narrow, so that the same volume stays dense enough to show as a sheet, a thread or a drop.
inline constexpr float crowded_radius = 2.4F;
inline constexpr float lone_radius = 1.25F;

/// The integral of a poly6 splat beyond a plane, at `share` of its radius from the centre.
DECANT_INLINE float splat_beyond(float share) {
    const float z = lesser(share, 1);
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
        grid.share = share_.discard_and_resize(cells);
        fill<false>(grid, particles, 0, grid.share);
        for (int axis = 0; settings.velocities && axis < 3; ++axis) {
            grid.face_velocity[axis] = face_velocity_[axis].discard_and_resize(cells);
            fill<true>(grid, particles, axis, grid.face_velocity[axis]);
        }
        if (solids.count > 0) grid.share = meet_solids(grid, solids, particles.spacing);
        return grid;
    }

    /// Sorts the particles, and gives each its radius by how crowded it is.
    void size_splats(const ParticleView& particles) {
        const int count = particles.count;
        const int padded = round_up_to_lanes(count);
        Record* splats = splats_.discard_and_resize(padded);
        launch(
            "copy particles", padded, DECANT_KERNEL(int i) {
                splats[i] = {i < count ? particles.positions[i].xyz : vec3(-parked_m), 0};
            });
        const Box box = survey_particles(splats, splats, count, tally_).box;
        order_ = hash_.sort(splats, count, box, neighbour_radius * particles.spacing);
        const int* order = order_;
        const HashCells cells = hash_.cells();
        launch(
            "size splats", count, DECANT_KERNEL(int i) {
                const vec3 position = particles.positions[order[i]].xyz;
                const float inverse_area = 1 / squared(neighbour_radius * particles.spacing);
                Real weights = 0.0F;
                cells.for_each_candidate(position, [&](int, const Real3& offset, Mask valid) {
                    weights += select(valid, greater(1.0F - inner(offset, offset) * inverse_area, Real(0.0F)), 0.0F);
                });
                // 1 alone, 2.4 in a thread, 5.7 in a sheet, 8.6 on a flat surface and 11.6 inside.
                const float crowding = saturate((sum_of_lanes(weights) - 2) / 6);
                splats[i] = {position,
                             glm::mix(lone_radius, crowded_radius, crowding * sqrtf(crowding)) * particles.spacing};
            });
    }

    Blocks find_blocks(int count, float relative_cell_size, float cell_size) {
        const Record* splats = splats_.data();
        const int widest = static_cast<int>((2 * crowded_radius / relative_cell_size + 1) / block_side) + 2;
        return blocks_.build(
            count, ivec3(std::min(widest, 4)), DECANT_KERNEL(int i) {
                // A cube belongs to its lowest corner, so the cell below the lowest wet one must exist.
                const vec3 centre = splats[i].xyz / cell_size;
                const float reach = lesser(0.9F * splats[i].w / cell_size, 1.4F * block_side);
                return BlockRange{Blocks::holding(centre - reach - 0.5F), Blocks::holding(centre + reach)};
            });
    }

    /// Sums splats at cell centres, or averages velocity on the faces across `axis`. A work item owns a tile, and takes
    /// in every particle that reaches it: the tile is a whole block on the CPU, and one cell on a GPU.
    template <bool OnFaces>
    void fill(const MacGrid& grid, const ParticleView& particles, int axis, float* values) const {
        constexpr int side = this_backend == Backend::cpu ? block_side : 1;
        constexpr int tile_cells = side * side * side;
        constexpr int tiles_per_block = block_cells / tile_cells;
        const Record* splats = splats_.data();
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
                const float margin = crowded_radius * particles.spacing;
                cells.for_each_within({corner - margin, corner + ((side - 1) * grid.cell_size + margin)}, [&](int i) {
                    const vec3 centre = (splats[i].xyz - corner) * inverse_cell;
                    const float radius = splats[i].w * inverse_cell;
                    const vec3 outside = max(max(-centre, centre - (side - 1.0F)), 0.0F);
                    if (dot(outside, outside) >= radius * radius) return;
                    const float relative = splats[i].w / particles.spacing;
                    // A drop gets extra weight, or it could fall between cell centres and flicker.
                    const float boost =
                        1 + 0.9F * squared(squared((crowded_radius - relative) / (crowded_radius - lone_radius)));
                    const float scale = boost * 315 / (64 * pi) / cubed(relative);
                    const float velocity = OnFaces ? particles.velocities[order[i]].xyz[axis] : 0;
                    add_splat<side>(centre, radius, [&](int at, Real shape) {
                        store(weights + at, load(weights + at) + shape * scale);
                        if (OnFaces) store(momenta + at, load(momenta + at) + shape * (scale * velocity));
                    });
                });
                for (int at = 0; at < tile_cells; ++at) {
                    const float velocity =
                        weights[at] > 1e-12F ? momenta[OnFaces ? at : 0] / weights[at] : MacGrid::no_velocity;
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
        const int last = static_cast<int>(lesser(centre.z + radius, Side - 1));
        for (int z = static_cast<int>(greater(centre.z - radius + 1, 0)); z <= last; ++z) {
            const float depth = squared(static_cast<float>(z) - centre.z) * inverse_area;
            for (int batch = 0; batch < batches; ++batch) {
                add(z * Side * Side + batch * lane_count, cubed(greater(in_slice[batch] - depth, Real(0.0F))));
            }
        }
    }

    /// Beside a wall, half of every splat is missing. Such a cell takes the share a little way off the wall, scaled up
    /// by what the wall cuts off there. That carries the surface level to the wall, and not through it.
    float* meet_solids(const MacGrid& grid, const Solids& solids, float spacing) {
        float* corrected = corrected_.discard_and_resize(share_.size());
        launch(
            "meet solids", grid.blocks.count * block_rows, DECANT_KERNEL(int row) {
                constexpr float surely_dry = 0.04F;
                constexpr float surely_wet = 0.9F;
                const int block = row / block_rows;
                const float radius = crowded_radius * spacing;
                const float standoff = 0.6F * spacing;
                for (ivec3 cell = row_start(row); cell.x < block_side; ++cell.x) {
                    const int64_t index = static_cast<int64_t>(row) * block_side + cell.x;
                    corrected[index] = grid.share[index];
                    if (grid.share[index] < surely_dry || grid.share[index] > surely_wet) continue;
                    vec3 shift(0);
                    float open = 1;
                    bool is_solid = false;
                    const vec3 position = vec3(grid.blocks.first_cell(block) + cell) * grid.cell_size;
                    for_each_face(solids, position, 0.85F * radius, [&](int, Nearest face, float share) {
                        // Round sizes put whole layers of cells right on a wall, which rounding must not divide.
                        is_solid = is_solid || face.distance <= 1e-3F * grid.cell_size;
                        shift += face.normal * (share * greater(standoff - face.distance, 0));
                        open *= 1 - share * splat_beyond(greater(face.distance, standoff) / radius);
                    });
                    float share = grid.share[index];
                    if (!is_solid && shift != vec3(0)) {
                        share = 0;
                        MacGrid::for_each_corner(
                            vec3(cell) + clamp(shift / grid.cell_size, -6.0F, 6.0F),
                            [&](ivec3 other, float weight) { share += weight * grid.share_at(block, other); });
                    }
                    corrected[index] = is_solid ? MacGrid::in_solid : share / open;
                }
            });
        return corrected;
    }

private:
    Buffer<Record> splats_;  ///< sorted; w is the radius
    const int* order_ = nullptr;
    SpatialHash hash_;
    Tally<Maximum> tally_;
    SparseBlocks blocks_;
    Buffer<float> share_;
    Buffer<float> corrected_;
    Buffer<float> face_velocity_[3];
};

}  // namespace decant::DECANT_TARGET
