#pragma once
// Finds the pockets of air in a step, and tells each particle of the free surface which one it borders.

#include "sim/air/census.hpp"
#include "sim/air/regions.hpp"
#include "sim/air/walls.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// Spacings. A tap that blows keeps a bubble of this radius open in front of it.
inline constexpr float blown_radius = 1.25F;

DECANT_INLINE vec3 blown_centre(const TapFlow& tap, float spacing) { return tap.mouth + tap.direction * spacing; }

DECANT_DEVICE inline void set_bits(uint32_t* word, uint32_t bits) {
    if ((bits & ~atomic_load(word)) != 0) atomic_or(word, bits);
}

/// The result of a search, as kernels see it.
struct AirMap {
    /// It marks a root whose region is listed, and the other bits are then the region's index.
    static constexpr uint32_t is_listed = 1U << 31U;

    Regions air;
    Regions enclosures;
    uint32_t* sizes = nullptr;  ///< of each root of `air`, in cells
    Census* census = nullptr;

    /// The index in the census, or no_pocket.
    [[nodiscard]] DECANT_INLINE int region_at(Cell cell) const {
        if (cell.row < 0 || (air.cells(cell.row) >> cell.bit & 1U) == 0) return no_pocket;
        const uint32_t root = air.root_at(cell);
        if (root == sky_root) return 0;
        return (sizes[root] & is_listed) != 0 ? static_cast<int>(sizes[root] & ~is_listed) : no_pocket;
    }

    [[nodiscard]] DECANT_INLINE int pocket_at(Cell cell) const {
        const int region = region_at(cell);
        return region == no_pocket ? no_pocket : census->regions[region].pocket;
    }

    /// The pocket that stands for the cell's enclosure.
    [[nodiscard]] DECANT_INLINE int enclosure_at(Cell cell) const {
        return cell.row < 0 ? no_pocket : census->pocket_of_enclosure(enclosures.root_at(cell));
    }
};

/// What a step has found out about a particle, and the finder needs.
struct SurfaceParticle {
    float exposure;
    vec3 normal;
    bool had_air;  ///< in the last step
    bool is_bulk;  ///< it is no part of a sheet, a thread or a droplet
    bool seals;
};

class PocketFinder {
public:
    /// Replaces the `table`, and each particle's pocket. `describe(i)` gives a SurfaceParticle, `describe.expose(i)`
    /// lets air reach it, and `describe.cover(i)` makes it count as inside the liquid.
    template <class Describe>
    AirMap find(const Fields& fields, std::span<const Site> sites, const SolidSet& solids, float spacing,
                std::span<const TapFlow> taps, const Drains& drains, PocketTable* table, const Describe& describe) {
        const AirMap map = lay_out(fields, sites, solids, spacing, taps);
        const Taps flows{taps.empty() ? nullptr : taps_.upload(taps), static_cast<int>(taps.size())};
        mark_liquid(fields, map.air.grid, flows, describe);
        connect(map.air);
        list_regions(fields, map, flows, table);
        if (drains.count > 0) find_drains(map, drains);
        int* found = found_.discard_and_resize(fields.count);
        survey_surface(fields, map, found, describe);
        renumber(fields, map, found, table, describe);
        return map;
    }

    // nvcc requires the function around a kernel to be public, and the types that it captures.

    struct Taps {
        const TapFlow* items;
        int count;
    };

    template <class Describe>
    static void mark_liquid(const Fields& fields, const AirGrid& grid, const Taps& taps, const Describe& describe) {
        launch(
            "mark liquid", fields.count, DECANT_KERNEL(int i) {
                const SurfaceParticle particle = describe(i);
                if (!particle.is_bulk) return;
                // Spacings. No point of evenly packed liquid is further from a particle.
                constexpr float reach = 0.9F;
                grid.for_each_row_within(fields.positions[i].position / grid.spacing, reach,
                                         [&](int row, uint32_t cells, vec3) {
                                             set_bits(&grid.liquid[row].wet, cells);
                                             if (particle.seals) set_bits(&grid.liquid[row].sealed, cells);
                                         });
            });
        launch(
            "open bubbles", taps.count > 0 ? 1 : 0, DECANT_KERNEL(int) {
                for (const TapFlow* tap = taps.items; tap < taps.items + taps.count; ++tap) {
                    if (!tap->is_air) continue;
                    grid.for_each_row_within(
                        blown_centre(*tap, grid.spacing) / grid.spacing, blown_radius,
                        [&](int row, uint32_t cells, vec3) {
                            grid.liquid[row] = {grid.liquid[row].wet & ~cells, grid.liquid[row].sealed & ~cells};
                        });
                }
            });
    }

    /// Lists the largest regions in the order of their roots, which does not depend on that of the threads.
    static void list_regions(const Fields& fields, const AirMap& map, const Taps& taps, const PocketTable* table) {
        const int rows = map.air.grid.row_count;
        launch(
            "clear regions", rows,
            DECANT_KERNEL(int row) { map.air.for_each_run(row, [&](uint32_t run, uint32_t) { map.sizes[run] = 0; }); });
        launch(
            "measure regions", rows, DECANT_KERNEL(int row) {
                map.air.for_each_run(row, [&](uint32_t run, uint32_t cells) {
                    const uint32_t root = map.air.runs.parents[run];
                    if (root != sky_root)
                        atomic_add(map.sizes + root,
                                   count_bits(cells & map.air.grid.walls[row].clear & ~map.air.grid.liquid[row].wet));
                });
            });
        launch(
            "count regions", rows, DECANT_KERNEL(int row) {
                map.air.for_each_run(row, [&](uint32_t run, uint32_t) {
                    if (map.sizes[run] > 1) atomic_add(map.census->size_counts + size_class(map.sizes[run]), 1);
                });
            });
        launch(
            "list regions", rows, DECANT_KERNEL(int row) {
                map.air.for_each_run(row, [&](uint32_t run, uint32_t) {
                    if (map.sizes[run] <= 1) return;
                    uint32_t as_large = 0;
                    for (int size = size_class(map.sizes[run]); size < row_cells; ++size)
                        as_large += map.census->size_counts[size];
                    if (as_large < max_pockets) map.census->regions[1 + atomic_add(&map.census->count, 1)].root = run;
                });
            });
        launch(
            "describe regions", 1, DECANT_KERNEL(int) {
                map.census->last.count = table->count;
                for (int k = 1; k < table->count; ++k) map.census->last.pockets[k] = table->pockets[k];
                describe_regions(map);
                for (int k = 0; k < taps.count; ++k) add_tap(fields.solids, map, taps.items[k]);
            });
    }

    static void find_drains(const AirMap& map, const Drains& drains) {
        launch(
            "find drains", map.air.grid.row_count, DECANT_KERNEL(int row) {
                if (map.census->count == 0) return;
                const vec3 first = map.air.grid.place_of(row).centre(0);
                for (const Box* drain = drains.boxes; drain < drains.boxes + drains.count; ++drain) {
                    // From the row's first centre, to the cells that the drain reaches into.
                    const vec3 low = drain->min / map.air.grid.spacing - first - 0.5F;
                    const vec3 high = drain->max / map.air.grid.spacing - first + 0.5F;
                    if (max(low.y, low.z) > 0 || min(high.y, high.z) < 0) continue;
                    const auto bit_at = [](float x) { return static_cast<int>(ceilf(min(max(x, 0), row_cells))); };
                    const uint32_t drained = bits_between(bit_at(low.x), bit_at(high.x));
                    map.enclosures.for_each_run(row, [&](uint32_t run, uint32_t cells) {
                        for (uint32_t k = 1; (cells & drained) != 0 && k <= map.census->count; ++k) {
                            Region& region = map.census->regions[k];
                            if (region.enclosure == map.enclosures.runs.parents[run])
                                atomic_store(&region.is_drained, 1);
                        }
                    });
                }
            });
    }

    /// Stores in `found` the region that each particle borders, or why it borders none.
    template <class Describe>
    static void survey_surface(const Fields& fields, const AirMap& map, int* found, const Describe& describe) {
        launch(
            "survey surface", fields.count, DECANT_KERNEL(int i) {
                if (map.census->is_empty()) return;
                const SurfaceParticle particle = describe(i);
                found[i] = covered;
                if (particle.exposure == 0) return;
                const int region = map.region_at(cell_before(fields, map, i, particle.normal));
                const auto pocket_of = [&](int other) { return last_pocket(fields, *map.census, other); };
                const int last = pocket_of(i) != no_pocket ? pocket_of(i) : nearest_pocket(fields, i, pocket_of);
                if (region == no_pocket) {
                    found[i] = map.census->had_own_pressure(last) ? cut_off : unresolved;
                    return;
                }
                found[i] = region;
                if (region == 0 && last <= 0) return;
                const auto area = static_cast<uint32_t>(particle.exposure / Region::area_unit);
                atomic_add(&map.census->regions[region].area, area);
                if (particle.had_air) atomic_add(&map.census->regions[region].aired_area, area);
                if (last != no_pocket) atomic_add(map.census->regions[region].shared_areas + last, area);
            });
    }

    template <class Describe>
    static void renumber(const Fields& fields, const AirMap& map, const int* found, PocketTable* table,
                         const Describe& describe) {
        launch(
            "hand gas on", 1,
            DECANT_KERNEL(int) { map.census->fill_table(*table, cubed(static_cast<double>(map.air.grid.spacing))); });
        launch(
            "renumber surface", fields.count, DECANT_KERNEL(int i) {
                const Census& census = *map.census;
                if (census.is_empty()) return;
                const auto pocket_of = [&](int other) {
                    return found[other] < 0 ? no_pocket : census.regions[found[other]].pocket;
                };
                int pocket = pocket_of(i);
                if (pocket > 0) describe.expose(i);
                if (pocket == no_pocket && found[i] != covered) pocket = nearest_pocket(fields, i, pocket_of);
                fields.pockets[i] = static_cast<float>(pocket);
                // A gap that has left a pocket can have neither that pocket's pressure, nor the sky's.
                const bool has_left =
                    found[i] < 0 ? found[i] == cut_off : census.had_own_pressure(census.regions[found[i]].source);
                if (pocket == no_pocket && has_left) describe.cover(i);
            });
    }

private:
    /// Why a particle borders no region. A gap may be too fine for the grid, and may have been a part of a pocket.
    enum NoRegion { covered = -1, unresolved = -2, cut_off = -3 };

    DECANT_INLINE static int size_class(uint32_t cells) { return ilogbf(static_cast<float>(cells)); }

    /// The cell of air in front of a particle.
    DECANT_INLINE static Cell cell_before(const Fields& fields, const AirMap& map, int i, vec3 normal) {
        // Spacings. The first cells of air lie between one and two from the particles.
        constexpr float ahead = 1.3F;
        const vec3 position = fields.positions[i].position;
        const bool may_be_hidden = fields.thin_walls[0] != nullptr && fields.thin_walls[0][i].distance < inactive_m;
        return map.air.nearest_cell(may_be_hidden ? fields.solids : Solids{}, position,
                                    position + normal * (ahead * map.air.grid.spacing), neighbour_radius);
    }

    DECANT_INLINE static int last_pocket(const Fields& fields, const Census& census, int i) {
        if (census.last.count == 1) return 0;
        const float pocket = fields.pockets[i];
        return pocket >= 0 && pocket < static_cast<float>(census.last.count) ? static_cast<int>(pocket) : no_pocket;
    }

    /// The pocket of the nearest neighbour for which `pocket_of` gives one.
    template <class PocketOf>
    DECANT_INLINE static int nearest_pocket(const Fields& fields, int i, const PocketOf& pocket_of) {
        const NeighbourLists& lists = fields.neighbours;
        size_t slot = lists.first_slot(i) + i % lane_count;
        int nearest = no_pocket;
        float nearest_weight = 0;
        for (int rows = lists.batches[i / lane_count].rows; rows > 0; --rows, slot += lists.slot_stride()) {
            const int pocket =
                lists.weights[slot] < nearest_weight ? pocket_of(index_of(lists.offsets[slot])) : no_pocket;
            if (pocket == no_pocket) continue;
            nearest = pocket;
            nearest_weight = lists.weights[slot];
        }
        return nearest;
    }

    DECANT_INLINE static void describe_regions(const AirMap& map) {
        Region* regions = map.census->regions;
        for (uint32_t k = 2; k <= map.census->count; ++k) {
            const uint32_t root = regions[k].root;
            uint32_t place = k;
            for (; regions[place - 1].root > root; --place) regions[place].root = regions[place - 1].root;
            regions[place].root = root;
        }
        for (uint32_t k = 1; k <= map.census->count; ++k) {
            Region& region = regions[k];
            const Cell cell = map.air.first_cell_of(region.root);
            region.enclosure = map.enclosures.root_at(cell);
            region.origin = map.air.grid.place_of(cell.row).centre(cell.bit) * map.air.grid.spacing;
            region.cells = map.sizes[region.root];
            map.sizes[region.root] = AirMap::is_listed | k;
        }
    }

    DECANT_INLINE static void add_tap(const Solids& bodies, const AirMap& map, const TapFlow& tap) {
        const vec3 centre = blown_centre(tap, map.air.grid.spacing);
        const Cell cell = (tap.is_air ? map.air : map.enclosures).nearest_cell(bodies, centre, centre, blown_radius);
        for (uint32_t k = 1; cell.row >= 0 && k <= map.census->count; ++k) {
            Region& region = map.census->regions[k];
            if (tap.is_air && map.region_at(cell) == static_cast<int>(k)) region.blown_m3 += tap.volume_m3;
            if (!tap.is_air && map.enclosures.root_at(cell) == region.enclosure) region.poured_m3 += tap.volume_m3;
        }
    }

    /// Air cannot go back through a tap. The plate is a little wider than the tap, so that it seals a tube around it.
    static Solid plate_across(const TapFlow& tap, float spacing) {
        const vec3 half(tap.radius + spacing, link_clearance * spacing, tap.radius + spacing);
        const vec3 side = tangent_of(tap.direction);
        Solid plate;
        plate.shape = {.type = ShapeType::cylinder, .half_width = vec2(half.x), .box = {-half, half}};
        plate.start = {mat3(side, tap.direction, cross(side, tap.direction)), tap.mouth};
        return plate;
    }

    /// The walls of the last search serve again wherever nothing has moved.
    AirMap lay_out(const Fields& fields, std::span<const Site> sites, const SolidSet& solids, float spacing,
                   std::span<const TapFlow> taps) {
        std::vector<Solid> plates;
        for (const TapFlow& tap : taps) {
            if (tap.is_air) plates.push_back(plate_across(tap, spacing));
        }
        std::vector<RigidFrame> frames;
        for (const Solid& solid : solids.items) frames.push_back(solid.start);
        for (const Solid& plate : plates) frames.push_back(plate.start);
        const bool has_new_sites = !std::ranges::equal(sites, host_sites_);
        if (has_new_sites) sites_.upload(sites);

        const int rows = sites.back().end_row();
        const AirGrid grid{sites_.data(),
                           static_cast<int>(sites.size()),
                           rows,
                           spacing,
                           walls_.discard_and_resize(rows),
                           wall_nodes_.discard_and_resize(static_cast<size_t>(rows) * row_cells),
                           liquid_.zeroed(rows)};
        const size_t runs = Regions::max_runs(grid);
        const AirMap map{{grid, {air_parents_.discard_and_resize(runs)}, false},
                         {grid, {enclosure_parents_.discard_and_resize(runs)}, true},
                         sizes_.discard_and_resize(runs),
                         census_.zeroed(1)};
        if (!has_new_sites && frames == frames_) return map;
        const bool keeps_walls = !has_new_sites && frames.size() == frames_.size();
        const AirWalls walls{fields.solids, plates.empty() ? nullptr : plates_.upload(plates),
                             static_cast<int>(plates.size()), keeps_walls ? last_frames_.upload(frames_) : nullptr};
        host_sites_.assign(sites.begin(), sites.end());
        frames_ = std::move(frames);
        place_nodes(grid, walls);
        link_nodes(grid, walls);
        connect(map.enclosures);
        return map;
    }

    std::vector<Site> host_sites_;
    std::vector<RigidFrame> frames_;
    Buffer<Site> sites_;
    Buffer<Solid> plates_;
    Buffer<RigidFrame> last_frames_;
    Buffer<TapFlow> taps_;
    Buffer<RowWalls> walls_;
    Buffer<RowLiquid> liquid_;
    Buffer<WallNode, Use::sparse> wall_nodes_;
    Buffer<uint32_t, Use::sparse> air_parents_, enclosure_parents_, sizes_;
    Buffer<int, Use::sparse> found_;
    Buffer<Census> census_;
};

}  // namespace decant::DECANT_TARGET
