#pragma once
// Finds the cells that solids leave open, and the links between them. A link is a segment that was traced and met
// nothing, so a wall seals however thin it is, and so do two solids that touch. Lengths are in spacings.

#include "sim/air/grid.hpp"
#include "sim/compute/launch.hpp"
#include "sim/solids/distance.hpp"

namespace decant::DECANT_TARGET {

/// No link comes nearer than this to a solid, so a slit of twice this width is sealed.
inline constexpr float link_clearance = 0.1F;

/// What holds air: the bodies, and after them a plate across each tap that blows.
struct AirWalls {
    Solids bodies;
    const Solid* plates = nullptr;
    int plate_count = 0;
    const RigidFrame* last_frames = nullptr;  ///< of each, when the grid's walls were found; null if it has none yet

    [[nodiscard]] DECANT_INLINE int count() const { return bodies.count + plate_count; }
    [[nodiscard]] DECANT_INLINE const Solid& operator[](int index) const {
        return index < bodies.count ? bodies.items[index] : plates[index - bodies.count];
    }
};

/// Whether a solid in this frame can have a part in a row's walls.
DECANT_INLINE bool is_near_row(const Solid& solid, const RigidFrame& frame, const RowPlace& place, float spacing) {
    // It covers the nodes of the row and of those beside it, and their balls.
    constexpr float reach = 4;
    const vec3 from = frame.to_local(place.centre(0) * spacing);
    const vec3 to = frame.to_local(place.centre(count_bits(place.cells())) * spacing);
    const vec3 gap = max(solid.shape.box.min - max(from, to), min(from, to) - solid.shape.box.max);
    return max(gap.x, max(gap.y, gap.z)) <= reach * spacing;
}

/// Whether the row's walls must be found anew.
DECANT_INLINE bool is_outdated(const AirWalls& walls, const RowPlace& place, float spacing) {
    if (walls.last_frames == nullptr) return true;
    for (int index = 0; index < walls.count(); ++index) {
        const Solid& solid = walls[index];
        const RigidFrame& last = walls.last_frames[index];
        if (solid.start.origin == last.origin && solid.start.axes == last.axes) continue;
        if (is_near_row(solid, solid.start, place, spacing) || is_near_row(solid, last, place, spacing)) return true;
    }
    return false;
}

/// The solids near one row.
class NearSolids {
public:
    struct Nearest {
        float distance = huge;
        vec3 normal{0};
        int solid = 0;
        float next_distance = huge;  ///< to another solid
    };

    DECANT_INLINE NearSolids(const AirWalls& walls, const RowPlace& place, float spacing)
        : walls_(walls), spacing_(spacing) {
        for (int index = 0; index < walls.count(); ++index) {
            if (!is_near_row(walls[index], walls[index].start, place, spacing)) continue;
            if (count_ < max_listed) listed_[count_] = index;
            ++count_;
        }
    }

    [[nodiscard]] DECANT_INLINE Nearest nearest(vec3 point) const {
        Nearest found;
        const bool are_listed = count_ <= max_listed;
        for (int k = 0; k < (are_listed ? count_ : walls_.count()); ++k) {
            const int index = are_listed ? listed_[k] : k;
            const SignedDistance surface = surface_of(walls_[index], point);
            found.next_distance = min(found.next_distance, max(found.distance, surface.distance));
            if (surface.distance < found.distance)
                found = {surface.distance, surface.normal, index, found.next_distance};
        }
        return found;
    }

    /// Whether a segment is free. Each end comes with the radius of a ball that is known to be.
    [[nodiscard]] DECANT_INLINE bool are_linked(const Sphere<>& from, const Sphere<>& to) const {
        const float span = distance(from.position, to.position);
        for (float reached = from.radius; reached < span - to.radius;) {
            const float clearance = nearest(mix(from.position, to.position, reached / span)).distance;
            if (clearance < link_clearance) return false;
            reached += clearance;
        }
        return true;
    }

private:
    static constexpr int max_listed = 8;

    /// Far from the solid, the distance to its box serves.
    [[nodiscard]] DECANT_INLINE SignedDistance surface_of(const Solid& solid, vec3 point) const {
        constexpr float exact_reach = 1.5F;
        const vec3 local = solid.start.to_local(point * spacing_);
        const vec3 gap = max(solid.shape.box.min - local, local - solid.shape.box.max);
        const float to_box = max(gap.x, max(gap.y, gap.z)) / spacing_;
        if (to_box > exact_reach) return {to_box, vec3(0)};
        const SignedDistance surface = nearest_surface(solid.shape, walls_.bodies.data, local);
        return {surface.distance / spacing_, solid.start.axes * surface.normal};
    }

    const AirWalls& walls_;
    float spacing_;
    int listed_[max_listed] = {};
    int count_ = 0;
};

/// Moves a cell's node away from the wall that is nearest to its centre, and to the middle of a slit.
DECANT_INLINE WallNode place_node(const NearSolids& solids, vec3 centre, const NearSolids::Nearest& wall) {
    // The balls of two nodes that are this far from a wall overlap, so their link needs no trace.
    constexpr float enough = 0.49F;
    constexpr float wanted = 0.65F;
    const auto node_at = [&](vec3 units, float clearance) {
        const float radius = min(max(clearance / WallNode::unit + 0.01F, 0), WallNode::max_radius);
        return WallNode{static_cast<int>(units.x), static_cast<int>(units.y), static_cast<int>(units.z),
                        static_cast<unsigned>(radius), static_cast<unsigned>(wall.solid)};
    };
    if (wall.distance >= enough) return node_at(vec3(0), wall.distance);
    const float way = min(wanted - wall.distance, (wall.next_distance - wall.distance) / 2);
    const vec3 units = round(wall.normal * (way / WallNode::unit));
    const float clearance = solids.nearest(centre + units * WallNode::unit).distance;
    // Otherwise it may have crossed another wall.
    const bool is_in_reach = way <= abs(wall.distance) + clearance + WallNode::unit;
    return clearance > wall.distance && is_in_reach ? node_at(units, clearance) : node_at(vec3(0), wall.distance);
}

DECANT_INLINE Sphere<> node_of(const AirGrid& grid, Cell cell, vec3 centre) {
    if ((grid.walls[cell.row].walled >> cell.bit & 1U) == 0) return {centre, 1};
    const WallNode node = grid.wall_node(cell);
    return {centre + vec3(node.x, node.y, node.z) * WallNode::unit, static_cast<float>(node.radius) * WallNode::unit};
}

inline void place_nodes(const AirGrid& grid, const AirWalls& walls) {
    launch(
        "air nodes", grid.row_count, DECANT_KERNEL(int row) {
            // A slit passes this near to the centres of a connected sheet of cells, however it is turned.
            constexpr float slit_depth = 0.7F;
            // It takes in each cell that is beside a closed one.
            constexpr float walled_reach = 1.1F;
            constexpr float seam_reach = 1.5F;
            const RowPlace place = grid.place_of(row);
            if (!is_outdated(walls, place, grid.spacing)) return;
            const NearSolids solids(walls, place, grid.spacing);
            RowWalls own{};
            for (int bit = 0, end = count_bits(place.cells()); bit < end; ++bit) {
                const NearSolids::Nearest wall = solids.nearest(place.centre(bit));
                if (wall.distance >= walled_reach || wall.distance < -slit_depth) {
                    const int alike = static_cast<int>(min(max(abs(wall.distance) + 1 - walled_reach, 1), row_cells));
                    if (wall.distance > 0) own.clear |= bits_between(bit, bit + alike) & place.cells();
                    bit += alike - 1;
                    continue;
                }
                const bool is_clear = wall.distance > 0;
                const bool is_at_seam = wall.next_distance < seam_reach;
                if (!is_clear && !is_at_seam) continue;
                const WallNode node = place_node(solids, place.centre(bit), wall);
                const float radius = static_cast<float>(node.radius) * WallNode::unit;
                if (radius < link_clearance || (!is_clear && radius > 0.5F)) continue;
                grid.wall_node({row, bit}) = node;
                own.walled |= 1U << bit;
                own.clear |= is_clear ? 1U << bit : 0;
                own.seams |= is_at_seam ? 1U << bit : 0;
            }
            own.open = own.clear | own.walled;
            grid.walls[row] = own;
        });
}

inline void link_nodes(const AirGrid& grid, const AirWalls& walls) {
    launch(
        "air links", grid.row_count, DECANT_KERNEL(int row) {
            const RowPlace place = grid.place_of(row);
            if (!is_outdated(walls, place, grid.spacing)) return;
            const NearSolids solids(walls, place, grid.spacing);
            RowWalls& own = grid.walls[row];
            for (int axis = 0; axis < 3; ++axis) {
                uint32_t links = own.open & place.bits_beside(axis, 1, [&](int at) { return grid.walls[at].open; });
                const uint32_t walled =
                    own.walled | place.bits_beside(axis, 1, [&](int at) { return grid.walls[at].walled; });
                for_each_bit(links & walled, [&](int bit) {
                    const vec3 centre = place.centre(bit);
                    const vec3 next = centre + vec3(axis == 0, axis == 1, axis == 2);
                    if (!solids.are_linked(node_of(grid, {row, bit}, centre),
                                           node_of(grid, place.cell_after(axis, bit), next)))
                        links &= ~(1U << bit);
                });
                own.links[axis] = links;
            }
        });
}

}  // namespace decant::DECANT_TARGET
