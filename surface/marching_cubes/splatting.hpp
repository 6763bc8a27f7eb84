#pragma once
// From particles to the MAC grid.

#include "sim/solids/distance.hpp"
#include "surface/builder.hpp"
#include "surface/marching_cubes/mac_grid.hpp"
#include "surface/marching_cubes/splat_tile.hpp"

namespace decant::DECANT_TARGET {

/// The integral of a poly6 splat beyond a plane, at `fraction` of its radius from the centre.
DECANT_INLINE float kernel_integral_beyond(float fraction) {
    const float z = min(fraction, 1);
    const float z2 = z * z;
    return 0.5F - 315.0F / 256 * z * (1 + z2 * (-4.0F / 3 + z2 * (6.0F / 5 + z2 * (-4.0F / 7 + z2 / 9))));
}

/// 1.45 gives a lone particle its own volume. Coarse cells need more, or it would fall between them and flicker.
inline float drop_weight(float relative_cell_size) { return 1.45F + 1.5F * std::max(relative_cell_size - 0.5F, 0.0F); }

/// How far the surface climbs at `distance` from a wall, m. It is a parabola that meets the wall at the contact angle.
DECANT_INLINE float meniscus_height(const Meniscus& meniscus, const Solid& solid, float distance, float spacing) {
    // Spacings. The particles show any wider meniscus themselves.
    constexpr float max_width = 1.5F;
    constexpr float min_sine = 0.55F;  // a sharper wedge would be thinner than a cell
    const float width = min(2 * meniscus.capillary_length_m, max_width * spacing);
    const float cosine = contact_cosine_on(solid, meniscus.contact_cosine);
    const float slope = cosine / sqrtf(max(1 - cosine * cosine, min_sine * min_sine));
    return distance < width ? slope * squared(width - distance) / (2 * width + tiny) : 0;
}

/// Whether the box is full of particles with no gap among them.
DECANT_INLINE bool is_buried(const Splats& splats, const Box& box, float spacing) {
    Real counts = 0.0F;
    bool has_gap = false;
    splats.cells.for_each_batch_within(box, [&](int first, const Real3&, Mask valid) {
        if (has_gap) return;
        has_gap = any_lane(valid && splats.kinds_beyond(first, SplatKind::buried));
        counts += select(valid, Real(1.0F), 0.0F);
    });
    const vec3 size = box.size() / spacing;
    return !has_gap && sum_of_lanes(counts) > size.x * size.y * size.z;
}

class Splatter {
public:
    /// The grid's arrays stay valid until the next call.
    MacGrid splat(const ParticleView& particles, const Solids& solids, const SurfaceSettings& settings,
                  Meniscus meniscus) {
        const float cell_size = settings.cell_size * particles.spacing;
        // In cells. A longer splat could cover four blocks in a row.
        constexpr float max_cells = 8.3F;
        const SplatLimits limits{std::clamp(max_cells * settings.cell_size, dense_radius, longest_radius),
                                 drop_weight(settings.cell_size), solids.count > 0};
        splats_ = fitter_.fit(particles, solids, limits);
        MacGrid grid{find_blocks(settings.cell_size, cell_size), cell_size, particles.spacing};
        find_margins(grid, settings.cell_size, particles.spacing);
        const size_t cells = static_cast<size_t>(grid.blocks.count) * block_cells;
        grid.fraction = fraction_.discard_and_resize(cells);
        if (limits.swells_films) grid.swelling = swelling_.discard_and_resize(cells);
        if (settings.velocities) {
            float* momenta = momenta_.discard_and_resize(3 * cells);
            fill<true>(grid, particles, momenta);
            for (int axis = 0; axis < 3; ++axis) {
                grid.face_velocity[axis] = face_velocity_[axis].discard_and_resize(cells);
                average_to_faces(grid, axis, momenta + axis * cells);
            }
        } else {
            fill<false>(grid, particles, nullptr);
        }
        if (solids.count > 0) grid.fraction = correct_near_solids(grid, solids, particles.spacing, meniscus);
        return grid;
    }

    /// Around the particles of the last call.
    [[nodiscard]] const Box& box() const { return fitter_.box(); }

    DECANT_INLINE static BlockRange blocks_of(const Splat& splat, float relative_cell_size, float cell_size) {
        // A cube belongs to its lowest corner, so the cell below the lowest wet one must exist.
        const vec3 centre = splat.centre / cell_size;
        const vec3 extent = splat.radii.x == splat.radii.z ? splat.radii : splat.extent();
        const vec3 reach = min(extent * (0.9F / relative_cell_size), 1.4F * block_side);
        return {Blocks::containing(centre - reach - 0.5F), Blocks::containing(centre + reach)};
    }

    Blocks find_blocks(float relative_cell_size, float cell_size) {
        const Splats splats = splats_;
        return blocks_.build(
            splats_.count, DECANT_KERNEL(int i) { return blocks_of(splats.at(i), relative_cell_size, cell_size); });
    }

    /// Only the blocks that a long or shifted splat reaches need look further than a round one's radius.
    void find_margins(const MacGrid& grid, float relative_cell_size, float spacing) {
        const Splats splats = splats_;
        uint32_t* margins = margins_.zeroed(grid.blocks.count);
        launch(
            "find margins", splats.count, DECANT_KERNEL(int i) {
                if (splats.kinds[i] != SplatKind::fitted) return;
                const Splat& splat = splats.fitted[i];
                if (splat.radii.x == splat.radii.z) return;
                const float margin =
                    max(splat.radii.x, splat.radii.y) + distance(splat.centre, splats.position(i)) / spacing;
                const BlockRange range = blocks_of(splat, relative_cell_size, grid.cell_size);
                const ivec3 span = range.high - range.low + 1;
                for (int k = 0; k < span.x * span.y * span.z; ++k) {
                    const int block =
                        grid.blocks.find(range.low + ivec3(k % span.x, k / span.x % span.y, k / (span.x * span.y)));
                    if (block >= 0) atomic_max(margins + block, static_cast<uint32_t>(margin / margin_unit) + 1);
                }
            });
    }

    /// Sums splats at cell centres, and if `WithMomenta` their velocities too, into one array after another. A work
    /// item owns a tile, and takes in every particle that reaches it: the tile is a whole block on the CPU, and one
    /// cell on a GPU.
    template <bool WithMomenta>
    void fill(const MacGrid& grid, const ParticleView& particles, float* momenta) const {
        constexpr int side = this_backend == Backend::cpu ? block_side : 1;
        constexpr int tile_cells = side * side * side;
        constexpr int tiles_per_block = block_cells / tile_cells;
        const Splats splats = splats_;
        const uint32_t* margins = margins_.data();
        launch_heavy(
            "splat liquid", grid.blocks.count * tiles_per_block, DECANT_KERNEL(int tile) {
                const int first = tile % tiles_per_block;
                vec3 corner = grid.blocks.first_cell(tile / tiles_per_block) + row_start(first / block_side) +
                              ivec3(first % block_side, 0, 0);
                corner *= grid.cell_size;
                const float inverse_cell = 1 / grid.cell_size;
                float weights[tile_cells] = {};
                float swellings[tile_cells] = {};
                float sums[3][WithMomenta ? tile_cells : 1] = {};
                const float cells_per_spacing = particles.spacing * inverse_cell;
                const uint32_t block_margin = margins[tile / tiles_per_block];
                const float margin =
                    max(dense_radius, static_cast<float>(block_margin) * margin_unit) * particles.spacing;
                const Box box{corner - margin, corner + ((side - 1) * grid.cell_size + margin)};
                const auto take = [&](int i, const Splat& splat) {
                    const vec3 centre = (splat.centre - corner) * inverse_cell;
                    const float scale =
                        splat.weight * (315 / (64 * pi)) / (splat.radii.x * splat.radii.y * splat.radii.z);
                    const vec3 momentum =
                        WithMomenta ? particles.velocities[splats.order[i]].velocity * scale : vec3(0);
                    const auto add = [&](int at, Real shape) {
                        store(weights + at, load(weights + at) + shape * scale);
                        for (int axis = 0; WithMomenta && axis < 3; ++axis)
                            store(sums[axis] + at, load(sums[axis] + at) + shape * momentum[axis]);
                    };
                    if (splat.radii.x == splat.radii.z)
                        return add_round_splat<side, WithMomenta>(centre, splat.radii.x * cells_per_spacing, add);
                    const float swelling = scale * splat.swelling;
                    add_splat<side>(splat, centre, cells_per_spacing, [&](int at, Real shape) {
                        add(at, shape);
                        if (swelling > 0) store(swellings + at, load(swellings + at) + shape * swelling);
                    });
                };
                // No surface comes near such a tile, so any fraction above its level will do.
                if (!WithMomenta && side > 1 && is_buried(splats, box, particles.spacing)) {
                    for (float& weight : weights) weight = 1;
                } else {
                    const Box cells{corner, corner + (side - 1) * grid.cell_size};
                    splats.cells.for_each_batch_within(box, [&](int batch, const Real3& position, Mask valid) {
                        const Real3 gap = gap_to(cells, position);
                        const Mask is_near = valid && dot(gap, gap) < squared(margin);
                        if (!any_lane(is_near)) return;
                        const Mask is_fitted = splats.kinds_beyond(batch, SplatKind::pool);
                        for_each_lane(
                            is_near && !is_fitted && dot(gap, gap) < squared(dense_radius * particles.spacing),
                            [&](int lane) { take(batch + lane, splats.in_pool(batch + lane)); });
                        for_each_lane(is_near && is_fitted, [&](int lane) {
                            const Splat& splat = splats.fitted[batch + lane];
                            const vec3 outside = splat.centre - clamp(splat.centre, cells.min, cells.max);
                            if (dot(outside, outside) < squared(splat.radii.x * particles.spacing))
                                take(batch + lane, splat);
                        });
                    });
                }
                const auto write = [&](float* to, const float* from) {
                    for (int at = 0; at < tile_cells; ++at) to[static_cast<int64_t>(tile) * tile_cells + at] = from[at];
                };
                write(grid.fraction, weights);
                if (grid.swelling != nullptr) {
                    for (int at = 0; at < tile_cells; ++at) swellings[at] /= weights[at] + weight_epsilon;
                    write(grid.swelling, swellings);
                }
                for (int axis = 0; WithMomenta && axis < 3; ++axis)
                    write(momenta + static_cast<int64_t>(axis) * grid.blocks.count * block_cells, sums[axis]);
            });
    }

    /// Gives each face across `axis` the mean velocity of the two cells beside it.
    static void average_to_faces(const MacGrid& grid, int axis, const float* momenta) {
        launch(
            "splat velocity", grid.blocks.count * block_rows, DECANT_KERNEL(int row) {
                // A face with less liquid than this has no velocity, since the quotient would be rounding noise.
                constexpr float min_fraction = 1e-12F;
                const int64_t first = static_cast<int64_t>(row) * block_side;
                const ivec3 step(axis == 0 ? block_side : 0, axis == 1, axis == 2);
                const int64_t next_row = grid.index_of(row / block_rows, row_start(row) + step);
                float* __restrict faces = grid.face_velocity[axis];
                const auto average = [&](int64_t own, int64_t next) {
                    const float fraction = grid.fraction[own] + grid.fraction[next];
                    const float momentum = momenta[own] + momenta[next];
                    faces[own] = fraction > min_fraction ? momentum / fraction : MacGrid::no_velocity;
                };
                // The loops have no branches, so that the compiler divides a whole row at once.
                if (axis == 0) {
                    const int64_t last = first + block_side - 1;
                    for (int x = 0; x + 1 < block_side; ++x) average(first + x, first + x + 1);
                    average(last, next_row < 0 ? last : next_row);
                } else {
                    for (int x = 0; x < block_side; ++x) average(first + x, (next_row < 0 ? first : next_row) + x);
                }
            });
    }

    /// Beside a wall, half of every splat is missing. Such a cell samples the fraction a little way off the wall, and
    /// renormalises it by the part of the kernel that the wall cuts off. That extends the surface up to the wall, and
    /// not through it.
    float* correct_near_solids(const MacGrid& grid, const Solids& solids, float spacing, Meniscus meniscus) {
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
                    float climb = 0;
                    bool is_solid = false;
                    const vec3 position = vec3(grid.blocks.first_cell(block) + cell) * grid.cell_size;
                    for_each_face(solids, position, 0.85F * radius, [&](int body, SignedDistance face, float fraction) {
                        // In cells. Round dimensions put whole layers of cells exactly on a wall, and rounding must
                        // not split them.
                        constexpr float wall_tolerance = 1e-3F;
                        is_solid = is_solid || face.distance <= wall_tolerance * grid.cell_size;
                        shift += face.normal * (fraction * max(standoff - face.distance, 0));
                        open *= 1 - fraction * kernel_integral_beyond(max(face.distance, standoff) / radius);
                        climb +=
                            fraction * meniscus_height(meniscus, solids.items[body], max(face.distance, 0), spacing);
                    });
                    float fraction = grid.fraction[index];
                    if (!is_solid && shift != vec3(0)) {
                        fraction = 0;
                        MacGrid::for_each_corner(
                            vec3(cell) + clamp(shift / grid.cell_size, -6.0F, 6.0F),
                            [&](ivec3 other, float weight) { fraction += weight * grid.fraction_at(block, other); });
                    }
                    fraction /= open;
                    // Across a flat surface the fraction is nearly a logistic curve, so scaling its odds moves it.
                    constexpr float steepness = 315.0F / 64;
                    const float odds = expf(steepness * climb / radius);
                    if (fraction < 1) fraction = fraction * odds / (1 + fraction * (odds - 1));
                    corrected[index] = is_solid ? MacGrid::solid_marker : fraction;
                }
            });
        return corrected;
    }

private:
    static constexpr float margin_unit = 0.125F;  ///< spacings

    SplatFitter fitter_;
    Splats splats_{};
    Buffer<uint32_t> margins_;  ///< of each block
    SparseBlocks blocks_;
    Buffer<float> fraction_;
    Buffer<float> corrected_;
    Buffer<float> momenta_;
    Buffer<float> swelling_;
    Buffer<float> face_velocity_[3];
};

}  // namespace decant::DECANT_TARGET
