#pragma once
// The two kinds of liquid that whitewater lives in. Each says what surrounds a point, and which of its parts bear
// specks.

#include "sim/particles/particles.hpp"
#include "sim/waves/water_field.hpp"
#include "sim/whitewater/motion.hpp"

namespace decant::DECANT_TARGET {

struct ParticleHost {
    static constexpr float reach_spacings = 1.9F;

    Tick tick;
    ParticleView particles;
    HashCells cells;
    const int* order;
    Solids solids;

    [[nodiscard]] DECANT_INLINE int parents() const { return particles.count; }

    /// Calls `visit(offset to it, its velocity, a weight)` for the particles around a point.
    template <class Visit>
    DECANT_INLINE void for_each_near(vec3 point, const Visit& visit) const {
        cells.for_each_run(cells.bucket_of(point), [&](int first, int end) {
            for (int place = first; place < end; ++place) {
                const vec3 offset = particles.positions[order[place]].xyz - point;
                const float weight = 1 - dot(offset, offset) / squared(reach_spacings * tick.spacing);
                if (weight > 0) visit(offset, particles.velocities[order[place]].xyz, weight);
            }
        });
    }

    /// The surface is the highest of caps over the particles. Unlike a density, that is as true beside a wall.
    [[nodiscard]] DECANT_INLINE Surroundings around(vec3 point) const {
        Surroundings found;
        float total = 1e-20F;
        for_each_near(point, [&](vec3 offset, vec3 velocity, float weight) {
            const float height = dot(offset, tick.up);
            const float aside = (dot(offset, offset) - height * height) / (4 * tick.spacing);
            found.depth = greater(found.depth, height + 0.55F * tick.spacing - aside);
            found.velocity += velocity * weight;
            total += weight;
        });
        found.velocity /= total;
        return found;
    }

    /// Air is trapped where particles run into each other faster than a fall through a few spacings.
    [[nodiscard]] DECANT_INLINE float churn(int i) const {
        const float speed_unit = tick.gravity * tick.moment();
        const vec3 own = particles.velocities[i].xyz;
        if (length(own) < speed_unit) return 0;
        float impact = 0;
        for_each_near(particles.positions[i].xyz, [&](vec3 offset, vec3 velocity, float weight) {
            const vec3 slip = own - velocity;
            impact += weight * (length(slip) + dot(slip, direction_or(offset, vec3(0))));
        });
        return saturate(impact / (12 * speed_unit) - 0.4F);
    }

    [[nodiscard]] DECANT_INLINE Speck churned(int i, Chance& chance) const {
        const vec3 point = particles.positions[i].xyz + chance.in_cube() * (0.25F * tick.spacing);
        return tick.new_speck(SpeckKind::bubble, point, particles.velocities[i].xyz, chance);
    }

    /// Gas comes out of solution on walls.
    [[nodiscard]] DECANT_INLINE bool can_fizz(int i) const {
        return nearest_surface(solids, particles.positions[i].xyz, tick.spacing).distance < tick.spacing;
    }

    [[nodiscard]] DECANT_INLINE Speck fizzed(int i, Chance& chance) const { return churned(i, chance); }
};

struct ColumnHost {
    Tick tick;
    WaterView water;

    [[nodiscard]] DECANT_INLINE int parents() const { return water.grid.count(); }

    [[nodiscard]] DECANT_INLINE Surroundings around(vec3 point) const {
        const SurfacePoint surface = water.at(plan_of(point));
        return {surface.height - point.y, surface.velocity};
    }

    /// Only the thickest foam, which is the freshest, throws anything.
    [[nodiscard]] DECANT_INLINE float churn(int i) const {
        float foam = water.columns[i].foam;
        if (water.sea_side > 0) {
            const ivec2 node = floor(water.grid.centre_of(water.grid.node_at(i)) / water.sea_cell + 0.5F);
            foam += water.beds[i].sea_share * water.sea[index_in_tile(node, water.sea_side)].foam;
        }
        return can_fizz(i) ? 0.3F * saturate(2 * foam - 1.4F) : 0;
    }

    /// Spray takes the surface's velocity (Fleck, section 4.6), and as much air goes down as bubbles.
    [[nodiscard]] DECANT_INLINE Speck churned(int i, Chance& chance) const {
        const vec2 spot = somewhere_in(i, chance);
        const SurfacePoint surface = water.at(spot);
        const vec3 toss =
            (surface.normal() * chance.between(0.5F, 2.5F) + 0.5F * chance.in_cube()) * (tick.gravity * tick.moment());
        const bool goes_down = chance.next() < 0.3F;
        const float height = goes_down
                                 ? greater(surface.height - 3 * tick.spacing * chance.next(), water.beds[i].height)
                                 : surface.height + 0.1F * tick.spacing;
        Speck speck = tick.new_speck(goes_down ? SpeckKind::bubble : SpeckKind::spray, at_height(spot, height),
                                     surface.velocity + toss, chance);
        speck.life /= 8;  // the columns have foam of their own
        return speck;
    }

    [[nodiscard]] DECANT_INLINE bool can_fizz(int i) const { return water.columns[i].height > water.beds[i].height; }

    [[nodiscard]] DECANT_INLINE Speck fizzed(int i, Chance& chance) const {
        const vec3 point = at_height(somewhere_in(i, chance), water.beds[i].height + 0.2F * tick.spacing);
        return tick.new_speck(SpeckKind::bubble, point, vec3(0), chance);
    }

    [[nodiscard]] DECANT_INLINE vec2 somewhere_in(int i, Chance& chance) const {
        return water.grid.centre_of(water.grid.node_at(i)) + plan_of(chance.in_cube()) * (0.49F * water.grid.cell);
    }
};

}  // namespace decant::DECANT_TARGET
