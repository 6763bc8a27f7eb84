#pragma once
// Hands the gas of the last step's pockets to the regions of air that the grid now shows. The particles of the free
// surface tell which has become which, since each remembers the pocket that it bordered.

#include "sim/compute/target.hpp"
#include "sim/core/packed.hpp"
#include "sim/particles/pocket.hpp"

namespace decant::DECANT_TARGET {

/// In place of a pocket's number, for a particle or a cell that borders none that is followed.
inline constexpr int no_pocket = -1;

struct PocketTable {
    int count = 1;  ///< with the sky
    Pocket pockets[max_pockets];
};

/// A connected part of the grid's air. Region 0 is the sky.
struct Region {
    /// Areas are summed as integers, in this part of a square spacing.
    static constexpr float area_unit = 1.0F / 16;

    uint32_t root;
    uint32_t enclosure;  ///< the root of all that solids leave open around it, liquid too
    uint32_t cells;
    vec3 origin;                         ///< a point in it, m
    uint32_t area;                       ///< of its free surface
    uint32_t aired_area;                 ///< the part of that which air had reached in the last step
    uint32_t shared_areas[max_pockets];  ///< the parts of it which each of the last step's pockets had
    uint32_t is_drained;                 ///< whether its enclosure has a drain, which is open to the sky
    float blown_m3;                      ///< of air, by taps in this step
    float poured_m3;                     ///< of liquid, into its enclosure
    int source;                          ///< the last step's pocket that most of it comes from
    int largest;                         ///< the region of its enclosure that is so, or 0 if that is not sealed
    int pocket;                          ///< the number that it gets

    /// In particles.
    [[nodiscard]] DECANT_INLINE float volume() const {
        // The cells that count as liquid reach this many spacings beyond its surface.
        constexpr float overreach = 0.3F;
        return static_cast<float>(cells) + overreach * area_unit * static_cast<float>(area);
    }
};

struct Census {
    uint32_t size_counts[32];  ///< of regions, by the bits in their number of cells
    uint32_t count;            ///< of those that are listed, without the sky
    Region regions[max_pockets];
    PocketTable last;
    int heirs[max_pockets];  ///< the region that most of each last pocket has become

    /// Whether there is no air but the sky's, and was none.
    [[nodiscard]] DECANT_INLINE bool is_empty() const { return count == 0 && last.count == 1; }

    /// Whether a pocket of the last step had another pressure than that from which the liquid's is counted.
    [[nodiscard]] DECANT_INLINE bool had_own_pressure(int pocket) const {
        return pocket > 0 && last.pockets[pocket].reference != pocket;
    }

    /// The number now of one of the last step's pockets.
    [[nodiscard]] DECANT_INLINE int pocket_after(int last_pocket) const {
        return last_pocket == no_pocket || heirs[last_pocket] == no_pocket ? no_pocket
                                                                           : regions[heirs[last_pocket]].pocket;
    }

    /// The pocket that stands for an enclosure: 0 if that is open, and none if it has no free surface.
    [[nodiscard]] DECANT_INLINE int pocket_of_enclosure(uint32_t enclosure) const {
        for (uint32_t k = 0; k <= count; ++k) {
            if (regions[k].enclosure == enclosure && regions[k].largest == static_cast<int>(k))
                return regions[k].pocket;
        }
        return no_pocket;
    }

    DECANT_INLINE void fill_table(PocketTable& table, double particle_m3) {
        trace_descent();
        choose_pockets();
        for (int k = 1; k <= listed(); ++k) regions[k].largest = is_kept(k) ? largest_beside(k) : 0;
        table.count = 1;
        for (int k = 1; k <= listed(); ++k) {
            Region& region = regions[k];
            if (!is_kept(k)) continue;
            region.pocket = region.largest == k && region.is_drained != 0 ? 0 : table.count++;
            if (region.pocket > 0) table.pockets[region.pocket] = {.centre = region.origin};
            // The sky cannot have reached into a vessel that was sealed already.
            if (region.source == 0) region.source = regions[region.largest].source;
        }
        for (int pocket = 1; pocket < last.count; ++pocket) bequeath(pocket, table, particle_m3);
        for (int k = 1; k <= listed(); ++k) {
            if (regions[k].pocket > 0) complete(k, table.pockets[regions[k].pocket], particle_m3);
        }
    }

private:
    [[nodiscard]] DECANT_INLINE int listed() const { return static_cast<int>(count); }
    [[nodiscard]] DECANT_INLINE bool is_kept(int region) const { return regions[region].pocket != no_pocket; }

    /// A region's source is the pocket that brings it the most air. Areas alone would give a diving bell to any ragged
    /// void that joins it, and its own gas to the next that parts from it.
    DECANT_INLINE void trace_descent() {
        float brought[max_pockets] = {};
        for (int pocket = 1; pocket < last.count; ++pocket) {
            heirs[pocket] = no_pocket;
            uint32_t most = 0;
            uint32_t whole = 0;
            for (int k = 0; k <= listed(); ++k) {
                const uint32_t area = regions[k].shared_areas[pocket];
                whole += area;
                if (area <= most) continue;
                most = area;
                heirs[pocket] = k;
            }
            for (int k = 1; k <= listed(); ++k) {
                const uint32_t area = regions[k].shared_areas[pocket];
                if (area <= regions[k].shared_areas[0]) continue;
                const auto volume_m3 = static_cast<float>(last.pockets[pocket].volume_m3 * area / whole);
                if (volume_m3 <= brought[k]) continue;
                brought[k] = volume_m3;
                regions[k].source = pocket;
            }
        }
    }

    /// A gap in the packing is no pocket, nor is a void that no air has reached. But one that exists is followed for as
    /// long as the grid shows it.
    DECANT_INLINE void choose_pockets() {
        constexpr uint32_t min_new_cells = 8;
        constexpr float min_area = 2;
        for (int k = 1; k <= listed(); ++k) {
            Region& region = regions[k];
            const auto is_enough = [&](uint32_t area) {
                return Region::area_unit * static_cast<float>(area) >= min_area;
            };
            bool has_air = (region.cells >= min_new_cells && is_enough(region.aired_area)) || region.blown_m3 > 0;
            for (int pocket = 1; pocket < last.count; ++pocket) has_air = has_air || heirs[pocket] == k;
            region.pocket = has_air && is_enough(region.area) ? k : no_pocket;
        }
    }

    [[nodiscard]] DECANT_INLINE int largest_beside(int region) const {
        int largest = 0;
        float most = 0;
        for (int k = 1; regions[region].enclosure != 0 && k <= listed(); ++k) {
            const Region& other = regions[k];
            // Two of about one size must not take turns, since each change shifts the liquid's pressure.
            const bool was_largest = other.source > 0 && last.pockets[other.source].reference == other.source;
            const float volume = other.volume() * (was_largest ? 2.0F : 1.0F);
            if (!is_kept(k) || other.enclosure != regions[region].enclosure || volume <= most) continue;
            largest = k;
            most = volume;
        }
        return largest;
    }

    /// How a pocket's gas is shared among the regions that have split from it. Volumes are in particles.
    struct Split {
        double parts = 0;  ///< all of those regions together
        int first = 0;     ///< the one that is served first
        double first_volume = 0;
        double first_bulk = 0;

        /// A ragged void beside a bell can be as large as the air in it, but is never as thick.
        DECANT_INLINE void add(int index, const Region& region) {
            parts += region.volume();
            const double bulk = squared<double>(region.cells) / region.area;
            if (bulk <= first_bulk) return;
            first = index;
            first_volume = region.volume();
            first_bulk = bulk;
        }

        /// They get gas by their volumes. If the grid shows more room than the gas `held`, a void has joined the
        /// pocket. Then the bulkiest is served first, or each passing void would carry off some of a diving bell's air.
        [[nodiscard]] DECANT_INLINE double share(int region, double volume, double held, double whole) const {
            constexpr double least_fill = 0.02;  // of a part, which needs some gas to have a pressure
            const double others = parts - first_volume;
            const double fill = fmin(fmax((held - parts) / (others + tiny) + 1, least_fill) * whole / held, 1.0);
            return (region == first ? parts - fill * others : fill * volume) / whole;
        }
    };

    /// The parts that have split from a pocket get their shares, and its heir gets the rest.
    DECANT_INLINE void bequeath(int pocket, PocketTable& table, double particle_m3) const {
        const Pocket& giver = last.pockets[pocket];
        const auto give = [&](int taker, double share) {
            if (taker <= 0) return;
            table.pockets[taker].gas_m3 += share * giver.gas_m3;
            table.pockets[taker].volume_m3 += share * giver.volume_m3;
            table.pockets[taker].pressure_pa += share * giver.volume_m3 * giver.pressure_pa;
        };
        const auto is_part = [&](int k) { return is_kept(k) && regions[k].source == pocket; };
        Split split;
        for (int k = 1; k <= listed(); ++k) {
            if (is_part(k)) split.add(k, regions[k]);
        }
        const bool has_only_split = heirs[pocket] > 0 && is_part(heirs[pocket]);
        const double held = giver.volume_m3 / particle_m3;
        const double whole = has_only_split ? split.parts : fmax(split.parts, held);
        for (int k = 1; k <= listed(); ++k) {
            if (is_part(k)) give(regions[k].pocket, split.share(k, regions[k].volume(), held, whole));
        }
        if (has_only_split) return;
        // The gas of one that has become too small stays in a sealed vessel.
        give(pocket_after(pocket_after(pocket) == no_pocket ? giver.reference : pocket), 1 - split.parts / whole);
    }

    /// Adds what has come from the sky and from taps.
    DECANT_INLINE void complete(int k, Pocket& pocket, double particle_m3) const {
        const Region& region = regions[k];
        if (region.source == 0 || pocket.volume_m3 == 0) {
            const double caught_m3 = fmax(region.volume() * particle_m3 - pocket.volume_m3, 0.0);
            pocket.gas_m3 += caught_m3;
            pocket.volume_m3 += caught_m3;
        }
        pocket.pressure_pa /= pocket.volume_m3;
        pocket.gas_m3 += region.blown_m3;
        pocket.volume_m3 -= region.largest == k ? region.poured_m3 : 0;
        pocket.reference = regions[region.largest].pocket;
    }
};

}  // namespace decant::DECANT_TARGET
