#pragma once
// Gives each particle a kernel that fits the liquid around it. In a stream or a sheet it is an ellipsoid along the
// neighbours' principal axes, with its centre drawn to their middle (Yu and Turk 2013). Lengths are in spacings.

#include "sim/compute/bounds.hpp"
#include "sim/particles/particles.hpp"
#include "sim/solids/distance.hpp"
#include "sim/sph/smoothing.hpp"
#include "surface/principal_axes.hpp"

namespace decant::DECANT_TARGET {

/// Radii of a round poly6 splat. In dense liquid it is wide, so that still water is flat. For an isolated particle it
/// is narrow, so that a drop still reaches the surface level.
inline constexpr float dense_radius = 2.4F;
inline constexpr float isolated_radius = 1.25F;
inline constexpr float longest_radius = 4.5F;  ///< along a stream
inline constexpr float longest_shift = 2.5F;

/// What a builder's resolution asks of the splats.
struct SplatLimits {
    float max_radius = longest_radius;
    float drop_weight = 1;  ///< of a lone particle
    bool swells_films = false;
};

struct Splat {
    vec3 centre;   ///< m
    float weight;  ///< its integral. Blurring shrinks a stream and a drop, and more than 1 makes up for that.
    mat3 axes;
    vec3 radii;          ///< along each axis, longest first
    float swelling = 0;  ///< the part of its weight that only keeps a film thick enough for a grid

    /// Half the sides of its box.
    [[nodiscard]] DECANT_INLINE vec3 extent() const {
        const vec3 a = axes[0] * radii.x;
        const vec3 b = axes[1] * radii.y;
        const vec3 c = axes[2] * radii.z;
        return sqrt(a * a + b * b + c * c);
    }
};

/// The weighted moments of the particles around one.
struct Scatter {
    static constexpr float radius = 4;

    vec3 origin;  ///< the particle, m
    float count;  ///< 4.3 in a row of particles, 17 in a sheet and 61 in bulk
    vec3 mean;    ///< from the particle
    PrincipalAxes spread;

    DECANT_DEVICE Scatter(const HashCells& cells, vec3 position, float spacing) : origin(position) {
        Real weights = 0.0F;
        Real3 sum, squares, products;
        const float reach = radius * spacing;
        cells.for_each_batch_within({position - reach, position + reach}, [&](int, const Real3& other, Mask valid) {
            const Real3 offset = select(valid, other - broadcast(position), broadcast(vec3(reach))) * (1 / spacing);
            const Real weight = squared(max(1.0F - dot(offset, offset) * (1 / squared(radius)), Real(0.0F)));
            const Real3 weighted = offset * weight;
            weights += weight;
            sum += weighted;
            squares += Real3{weighted.x * offset.x, weighted.y * offset.y, weighted.z * offset.z};
            products += Real3{weighted.y * offset.z, weighted.z * offset.x, weighted.x * offset.y};
        });
        count = max(sum_of_lanes(weights), 1);
        mean = sum_of_lanes(sum) / count;
        const vec3 d = sum_of_lanes(squares) / count;
        const vec3 p = sum_of_lanes(products) / count;
        spread = principal_axes(mat3(d.x, p.z, p.y, p.z, d.y, p.x, p.y, p.x, d.z) - outerProduct(mean, mean));
    }
};

/// `crowding` is 1 alone, 2.4 in a row of particles, 5.7 in a sheet, 8.6 on a flat surface and 11.6 inside.
DECANT_INLINE Splat round_splat(vec3 position, float crowding, const SplatLimits& limits) {
    const float density = saturate((crowding - 2) / 6);
    const float wideness = density * sqrtf(density);
    return {position, 1 + (limits.drop_weight - 1) * squared(squared(1 - wideness)), mat3(1),
            vec3(glm::mix(isolated_radius, dense_radius, wideness))};
}

inline constexpr float cube_variance = 1.0F / 12;  ///< of one particle's own volume
/// A scatter's count over its deviations' product: 33 in a packed stream, 28 in a sheet and 24 in a pool.
inline constexpr float packed_count = 28;
/// With this radius, the surface level of a centred sheet, stream or drop is least sensitive to it.
inline constexpr float radius_per_deviation = 4.2F;

/// The standard deviations that the liquid would have with no gaps in it. A stream's particles fall in loose order,
/// but their number gives its section. `narrowness` is 1 for a stream, and 0 for a wide sheet.
DECANT_INLINE vec3 packed_deviations(const Scatter& scatter, float narrowness) {
    const vec3 loose = sqrt(max(scatter.spread.variances, 0.0F) + cube_variance);
    const float section = min(loose.y * loose.z, max(scatter.count / (packed_count * loose.x), cube_variance));
    const float thickness =
        max(glm::mix(section / loose.y, sqrtf(section * loose.z / loose.y), narrowness), sqrtf(cube_variance));
    return {loose.x, glm::mix(loose.y, section / thickness, narrowness), thickness};
}

/// Turns a round splat into an ellipsoid, by up to `strength`.
DECANT_INLINE Splat fitted_splat(const Splat& round, const Scatter& scatter, float strength, float spacing,
                                 const SplatLimits& limits) {
    // Variances. Liquid is thin along an axis below the first, and beyond the second it may be the edge of a pool.
    constexpr float thin_variance = 0.4F;
    constexpr float thick_variance = 0.8F;
    const vec3 variances = max(scatter.spread.variances, 0.0F);
    // Along an axis that the liquid fills from end to end, the mean says nothing of where its middle is.
    constexpr float filled_variance = 1.6F;
    const vec3 is_bounded = clamp((filled_variance - variances) * 2.0F, 0.0F, 1.0F);
    const vec3 deviations = packed_deviations(scatter, is_bounded.y);
    const vec3 thinness = is_bounded * clamp((thick_variance - (deviations * deviations - cube_variance)) /
                                                 (thick_variance - thin_variance),
                                             0.0F, 1.0F);
    // A few particles cannot fill a long kernel.
    constexpr float sheet_radius = 3;
    const float longest = min(glm::mix(min(sheet_radius, limits.max_radius), limits.max_radius, thinness.y),
                              isolated_radius + (scatter.count - 1));
    const vec3 radii =
        min(deviations * radius_per_deviation, mix(vec3(longest), vec3(min(longest, dense_radius)), thinness));
    // These make the surface level enclose the particles' volume: 1 for a sheet, 1.25 for a stream and 1.5 for a drop.
    const float weight = 1 + 0.25F * thinness.y + 0.25F * thinness.x;

    // Spray has no shape, and such kernels would leave it under the surface level. Their sum is estimated as that of
    // Gaussians, and a poly6 kernel's variance is an eleventh of its radius squared.
    const vec3 blurred = (variances * (1.0F - thinness) * (1.0F - thinness) + radii * radii / 11.0F) * (2 * pi);
    const float peak = weight * scatter.count / sqrtf(blurred.x * blurred.y * blurred.z);
    constexpr float min_peak = 0.45F;
    constexpr float min_count = 1.5F;
    const float blend = strength * thinness.z * saturate(4 * (peak - min_peak)) * saturate(scatter.count - min_count);

    // The weights favour the particle's own side, and so shorten the mean by this much for each unit of variance.
    constexpr float mean_bias = 0.25F;
    const vec3 shift = scatter.spread.axes *
                       (scatter.mean * scatter.spread.axes * thinness / (1.0F - min(variances, 1.0F) * mean_bias));
    return {round.centre + shift * (blend * spacing * min(1, longest_shift / (length(shift) + tiny))),
            glm::mix(round.weight, weight, blend), scatter.spread.axes, mix(round.radii, radii, blend)};
}

/// Where a pool meets a wall, a particle has as few neighbours as in a thick stream. This is 1 there, and 0 in a film.
DECANT_INLINE float pool_edge(const Scatter& scatter, float wall_distance) {
    constexpr float film_variance = 0.2F;
    constexpr float pool_variance = 0.4F;
    constexpr float wall_reach = 3;
    return saturate(wall_reach - wall_distance) *
           saturate((scatter.spread.variances.z - film_variance) / (pool_variance - film_variance));
}

/// A film that is thinner than a particle has its particles far apart. They get wide splats, swollen to make a whole
/// layer, which the builder presses flat again.
DECANT_INLINE Splat film_splat(const Splat& splat, const Scatter& scatter, float wall_distance,
                               const SplatLimits& limits) {
    constexpr float wall_reach = 1.1F;
    constexpr float max_variance_across = 0.2F;
    constexpr float min_variance_along = 0.4F;
    constexpr float min_count = 2.2F;
    constexpr float min_thickness = 0.25F;
    const vec3 variances = max(scatter.spread.variances, 0.0F);
    const vec3 deviations = sqrt(variances + cube_variance);
    const float thickness =
        max(scatter.count / (packed_count * deviations.x * deviations.y * sqrtf(cube_variance)), min_thickness);
    const float blend = saturate(4 * (wall_reach - wall_distance)) *
                        saturate(10 * (max_variance_across - variances.z)) *
                        saturate(3 * (variances.y - min_variance_along)) * saturate(scatter.count - min_count) *
                        saturate(4 * (1 - thickness));
    const vec3 radii(min(vec2(deviations) * radius_per_deviation, min(Scatter::radius, limits.max_radius)),
                     isolated_radius);
    return {mix(splat.centre, scatter.origin, blend), glm::mix(splat.weight, 1 / thickness, blend), scatter.spread.axes,
            mix(splat.radii, radii, blend), blend * (1 - thickness)};
}

/// Marching cubes makes up for the part of a wide splat that a wall cuts off. A narrow one loses less than that.
DECANT_INLINE float wall_weight(const Splat& splat, float wall_distance) {
    constexpr float excess = 0.15F;
    constexpr float wall_reach = 1.7F;
    return 1 - excess * saturate(wall_reach - wall_distance) *
                   saturate((dense_radius - splat.radii.z) / (dense_radius - isolated_radius));
}

/// In a pool, splats are all alike and are not stored. A buried one has no gap in the particles around it.
enum class SplatKind : uint8_t { buried, pool, fitted };

/// They are in the order of `cells`, which holds the particles' own positions.
struct Splats {
    const SplatKind* kinds;
    const Splat* fitted;
    const int* order;  ///< the particle of each
    HashCells cells;
    int count;

    [[nodiscard]] DECANT_INLINE vec3 position(int i) const {
        return {cells.coordinates[0][i], cells.coordinates[1][i], cells.coordinates[2][i]};
    }

    /// Which of the batch at `first` have a later kind than `kind`.
    [[nodiscard]] DECANT_INLINE Mask kinds_beyond(int first, SplatKind kind) const {
        float numbers[lane_count];
        for (int lane = 0; lane < lane_count; ++lane) numbers[lane] = static_cast<float>(kinds[first + lane]);
        return load(numbers) > static_cast<float>(kind);
    }

    [[nodiscard]] DECANT_INLINE Splat in_pool(int i) const {
        return {position(i), 1, mat3(1), vec3(float{dense_radius})};
    }

    [[nodiscard]] DECANT_INLINE Splat at(int i) const { return kinds[i] == SplatKind::fitted ? fitted[i] : in_pool(i); }
};

class SplatFitter {
public:
    /// The result stays valid until the next call.
    Splats fit(const ParticleView& particles, const Solids& solids, const SplatLimits& limits) {
        const int count = particles.count;
        const auto slots = reduction_.start(bounds_slots);
        launch_spans(
            "particle bounds", count, DECANT_KERNEL(int first) {
                Box span{vec3(huge), vec3(-huge)};
                for (int i = first, end = span_end(first, count); i < end; ++i) {
                    const vec3 position = particles.positions[i].position;
                    if (!is_inactive(position)) span = {min(span.min, position), max(span.max, position)};
                }
                accumulate_bounds(slots, span);
            });
        box_ = decode_bounds(reduction_.totals(0, bounds_slots));
        const int* order = hash_.sort(particles.positions, count, box_, neighbour_radius * particles.spacing);
        const HashCells cells = hash_.cells();
        Splat* splats = splats_.discard_and_resize(count);
        SplatKind* kinds = kinds_.discard_and_resize(count + lane_count);
        const Splats result{kinds, splats, order, cells, count};
        launch(
            "size splats", count, DECANT_KERNEL(int i) {
                constexpr float pool_crowding = 8.2F;
                constexpr float buried_crowding = 9.8F;
                const vec3 position = result.position(i);
                const float inverse_area = 1 / squared(neighbour_radius * particles.spacing);
                Real weights = 0.0F;
                cells.for_each_candidate(position, [&](int, const Real3& offset, Mask valid) {
                    weights += select(valid, max(1.0F - dot(offset, offset) * inverse_area, Real(0.0F)), 0.0F);
                });
                const float crowding = sum_of_lanes(weights);
                kinds[i] = crowding < buried_crowding ? SplatKind::pool : SplatKind::buried;
                if (crowding >= pool_crowding) return;
                kinds[i] = SplatKind::fitted;
                const Scatter scatter(cells, position, particles.spacing);
                const float wall_distance =
                    nearest_surface(solids, position, Scatter::radius * particles.spacing).distance / particles.spacing;
                const float strength = saturate(pool_crowding - crowding) * (1 - pool_edge(scatter, wall_distance));
                splats[i] =
                    fitted_splat(round_splat(position, crowding, limits), scatter, strength, particles.spacing, limits);
                if (limits.swells_films) splats[i] = film_splat(splats[i], scatter, wall_distance, limits);
                splats[i].weight *= wall_weight(splats[i], wall_distance);
            });
        return result;
    }

    /// Around the particles of the last fit.
    [[nodiscard]] const Box& box() const { return box_; }

private:
    Box box_;
    Buffer<Splat, Use::sparse> splats_;
    Buffer<SplatKind> kinds_;
    SpatialHash hash_;
    Reduction<Maximum> reduction_;
};

}  // namespace decant::DECANT_TARGET
