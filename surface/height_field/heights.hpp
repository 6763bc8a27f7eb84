#pragma once
// The top isosurface of Cords' spherical potential (section 3, eq. 5), column by column.

#include "surface/device_mesh.hpp"
#include "surface/height_field/columns.hpp"

namespace decant::DECANT_TARGET {

inline constexpr float dry_height = -huge;

/// The potential's radius h, in spacings. Deep inside, the potential is π² h³ / 4.
inline constexpr float potential_radius = 1.5F;
inline constexpr float bulk_potential = pi * pi * potential_radius * potential_radius * potential_radius / 4;

/// The lowest unbroken stack of particles in a column's own bin.
struct Stack {
    float low = huge;
    float high = dry_height;
};

/// The top of the unbroken run of particles above `base`. A column holds one particle per spacing on average, so three
/// empty height bins in a row are a gap.
DECANT_INLINE float top_of_run(const ColumnParticles& particles, int column, float base) {
    constexpr float bin_height = 1.5F;
    constexpr float max_bins = 28;
    const int first = particles.starts[column];
    const int end = particles.starts[column + 1];
    uint32_t occupied = 0;
    for (int i = first; i < end; ++i) {
        const float number = (particles.positions[i].y - base) * (1 / bin_height);
        occupied |= number >= 0 && number < max_bins ? 1U << static_cast<int>(number) : 0;
    }
    const uint32_t bridged = occupied | occupied << 1U | occupied << 2U;
    const float ceiling = base + bin_height * min(static_cast<float>(count_bits(bridged & ~(bridged + 1))), max_bins);
    float top = base;
    for (int i = first; i < end; ++i)
        top = particles.positions[i].y < ceiling ? max(top, particles.positions[i].y) : top;
    return top;
}

/// The particles in a column's bin and the eight around it, within 1.5 spacings of a height. Liquid has 27 there.
DECANT_INLINE int count_neighbours(const ColumnParticles& particles, int column, float height) {
    int count = 0;
    particles.grid.for_each_neighbour(column, [&](int other, int, int) {
        for (int i = particles.starts[other]; i < particles.starts[other + 1]; ++i)
            count += fabsf(particles.positions[i].y - height) < 1.5F ? 1 : 0;
    });
    return count;
}

/// A gap in a bin may be a sunken body, or only a row of particles that stands just beside it.
DECANT_INLINE bool is_air(const ColumnParticles& particles, const Solids& solids, int column, float height) {
    constexpr int min_wet_count = 9;
    const float reach = particles.grid.spacing;
    return count_neighbours(particles, column, height) < min_wet_count &&
           nearest_surface(solids, particles.grid.to_world(particles.grid.point(column, height)), reach).distance >=
               reach;
}

DECANT_INLINE Stack lowest_stack(const ColumnParticles& particles, const Solids& solids, int column) {
    const auto lowest_above = [&](float height) {
        float lowest = huge;
        for (int i = particles.starts[column]; i < particles.starts[column + 1]; ++i) {
            lowest = particles.positions[i].y > height ? min(lowest, particles.positions[i].y) : lowest;
        }
        return lowest;
    };
    Stack stack{lowest_above(dry_height), dry_height};
    for (float base = stack.low; base < huge;) {
        stack.high = top_of_run(particles, column, base);
        base = lowest_above(stack.high);
        constexpr float gap_probe_offset = 2;
        if (base < huge && base - stack.high > 2 * gap_probe_offset &&
            (is_air(particles, solids, column, stack.high + gap_probe_offset) ||
             is_air(particles, solids, column, base - gap_probe_offset))) {
            break;
        }
    }
    return stack;
}

/// The height at which the potential falls to half of its value just below. Using the column's own value, and not the
/// bulk's, keeps the level unbiased beside a wall and in a film.
DECANT_INLINE float potential_top(const ColumnParticles& particles, int column, float highest, vec3& nearest_particle) {
    constexpr int samples = 4;
    constexpr float pitch = 0.75F;
    const vec3 axis = particles.grid.point(column, highest + pitch);
    glm::vec4 potentials(0);
    float nearest = huge;
    particles.grid.for_each_neighbour(column, [&](int other, int, int) {
        for (int i = particles.starts[other]; i < particles.starts[other + 1]; ++i) {
            const vec3 offset = particles.positions[i] - axis;
            if (offset.y < -(samples - 1) * pitch - potential_radius) continue;
            const float across = 1 - (squared(offset.x) + squared(offset.z)) * (1 / squared(potential_radius));
            if (across <= 0) continue;
            const glm::vec4 along = (offset.y + glm::vec4(0, 1, 2, 3) * pitch) * (1 / potential_radius);
            const glm::vec4 left = across - along * along;
            potentials += sqrt(0.5F * (left + abs(left)));
            const float distance_score = squared(offset.y + 2 * pitch) - 4 * across;
            if (distance_score < nearest) nearest_particle = particles.positions[i];
            nearest = min(nearest, distance_score);
        }
    });
    const float deepest = max(max(potentials.x, potentials.y), max(potentials.z, potentials.w));
    if (deepest < 0.22F * bulk_potential) return dry_height;
    int k = 0;
    while (potentials[k] < deepest / 2) ++k;
    if (k == 0) return axis.y;
    return axis.y -
           pitch * (static_cast<float>(k) - (potentials[k] - deepest / 2) / (potentials[k] - potentials[k - 1]));
}

class HeightFinder {
public:
    struct Heights {
        const float* top;  ///< dry_height where there is no pool
        const float* floor;
    };

    Heights find(const ColumnParticles& particles, const Solids& solids) {
        const PoolGrid grid = particles.grid;
        Stack* stacks = stacks_.discard_and_resize(grid.count());
        float* top = top_.discard_and_resize(grid.count());
        float* floor = floor_.discard_and_resize(grid.count());
        launch(
            "stack particles", grid.count(),
            DECANT_KERNEL(int column) { stacks[column] = lowest_stack(particles, solids, column); });
        launch_every<1, 32>(
            "find heights", grid.count(), DECANT_KERNEL(int column) {
                top[column] = dry_height;
                float lowest = huge;
                grid.for_each_neighbour(column, [&](int other, int, int) { lowest = min(lowest, stacks[other].low); });
                if (lowest == huge) return;
                // A median of the neighbouring stacks is robust to a stream that falls into one or two of them.
                float highs[9] = {};
                int count = 0;
                grid.for_each_neighbour(column, [&](int other, int, int) {
                    if (stacks[other].high == dry_height || stacks[other].low > lowest + 6) return;
                    int at = count++;
                    for (; at > 0 && highs[at - 1] < stacks[other].high; --at) highs[at] = highs[at - 1];
                    highs[at] = stacks[other].high;
                });
                // Rows that lie on the borders of bins truncate most stacks, although the liquid continues above.
                constexpr int min_pool_count = 12;
                float high = highs[count / 3];
                if (count < 9 || highs[0] > high + 1.5F) {
                    const auto goes_on = [&](float rise) {
                        return count_neighbours(particles, column, high + rise) >= min_pool_count;
                    };
                    while (goes_on(2) || goes_on(5)) high += 1.5F;
                }
                vec3 nearest_particle(0);
                const float height = potential_top(particles, column, high, nearest_particle);
                if (height == dry_height) return;
                const vec3 inside = grid.to_world(grid.point(column, min(nearest_particle.y, height)));
                if (intersect_segment(solids, grid.to_world(nearest_particle), inside, 0.05F * grid.spacing) <= 1)
                    return;
                // A pool must rest on a solid. Airborne liquid is drawn as drops.
                const vec3 lower =
                    grid.to_world(grid.point(column, min(lowest + 0.5F, min(nearest_particle.y, height))));
                const SignedDistance ground = nearest_surface(solids, lower, 3 * grid.spacing);
                if (ground.distance >= 3 * grid.spacing) return;
                const float slope = max(dot(ground.normal, grid.axes[1]), 0.25F);
                floor[column] =
                    min(grid.to_grid(lower).y - min(ground.distance / (slope * grid.spacing), 2), height - 0.1F);
                top[column] = height;
            });
        float* from = ping_pong_.discard_and_resize(2 * static_cast<size_t>(grid.count()));
        float* to = from + grid.count();
        // A morphological opening removes what is left of a stream, and the heights are clipped to it and blurred.
        apply(grid, Filter::erode, top, top, from);
        for (const Filter filter :
             {Filter::erode, Filter::dilate, Filter::clip, Filter::blur, Filter::blur, Filter::blur}) {
            apply(grid, filter, top, from, to);
            std::swap(from, to);
        }
        return {from, floor};
    }

    enum class Filter { erode, dilate, clip, blur };

    static void apply(const PoolGrid& grid, Filter filter, const float* raw, const float* from, float* to) {
        launch(
            "filter heights", grid.count(), DECANT_KERNEL(int column) {
                const float own = to[column] = from[column];
                if (own == dry_height) return;
                float lowest = own;
                float highest = own;
                float rises = 0;
                grid.for_each_neighbour(column, [&](int other, int, int) {
                    const float height = from[other] == dry_height ? own : from[other];
                    lowest = min(lowest, height);
                    highest = max(highest, height);
                    rises += height - own;
                });
                if (filter == Filter::erode) to[column] = lowest;
                if (filter == Filter::dilate) to[column] = highest;
                if (filter == Filter::clip) to[column] = min(raw[column], min(highest + 0.3F, lowest + 3));
                if (filter == Filter::blur) to[column] = own + rises / 9;
            });
    }

private:
    Buffer<Stack> stacks_;
    Buffer<float> top_;
    Buffer<float> floor_;
    Buffer<float> ping_pong_;
};

}  // namespace decant::DECANT_TARGET
