#include "sim/air/sites.hpp"

#include <algorithm>

namespace decant {
namespace {

/// In spacings, and with a layer of open cells all round.
Box cells_around(const Box& box, float spacing) {
    constexpr float margin = 2;
    // A site then stays as it is while a vessel moves a little, and keeps the walls of those that stand still.
    constexpr float stride = 4;
    return {floor((box.min / spacing - margin) / stride) * stride,
            ceil((box.max / spacing + margin) / stride) * stride};
}

Box world_box(const Solid& solid) {
    const mat3& axes = solid.start.axes;
    const vec3 centre = solid.start.to_world(solid.shape.box.centre());
    const vec3 half = mat3(abs(axes[0]), abs(axes[1]), abs(axes[2])) * (0.5F * solid.shape.box.size());
    return {centre - half, centre + half};
}

double cell_count(const Box& box) { return static_cast<double>(box.size().x) * box.size().y * box.size().z; }

/// Joins the box with those that it overlaps, unless that would make more than `max_cells` of it.
bool try_to_add(std::vector<Box>& boxes, Box box, double max_cells) {
    std::vector<Box> apart = boxes;
    const auto overlaps = [&box](const Box& other) { return box.overlaps(other); };
    for (auto other = std::ranges::find_if(apart, overlaps); other != apart.end();
         other = std::ranges::find_if(apart, overlaps)) {
        box = box.joined(*other);
        apart.erase(other);
    }
    if (!(cell_count(box) <= max_cells)) return false;
    boxes = std::move(apart);
    boxes.push_back(box);
    return true;
}

}  // namespace

float trapping_speed(const SolidSet& solids, vec3 gravity, vec3 frame_velocity) {
    // A mouth that faces further down than this can be closed all round by a level surface.
    constexpr float min_cosine = 0.5F;
    const vec3 down = direction_or(gravity, vec3(0));
    float fastest = 0;
    for (const Solid& solid : solids.items) {
        const SolidShape& shape = solid.shape;
        const float cosine = dot(solid.start.axes[1], down);
        // A lathe may be open at either end, and a model on any side.
        const bool may_scoop =
            shape.type == ShapeType::mesh ||
            (shape.holds_liquid && (shape.type == ShapeType::lathe ? std::abs(cosine) : cosine) > min_cosine);
        if (may_scoop) fastest = max(fastest, dot(solid.velocity.linear - frame_velocity, down));
    }
    return fastest;
}

std::vector<Site> choose_sites(const SolidSet& solids, const Box& liquid, int particles, float spacing) {
    // A vessel is followed even if it is nearly empty. A table that the liquid stands on is not worth its cells.
    const double max_vessel_cells = std::max(16.0 * particles, 2e6);
    const double max_other_cells = std::max(8.0 * particles, 3e4);
    const Box wet = cells_around(liquid, spacing);
    std::vector<Box> vessels, others;
    for (const Solid& solid : solids.items) {
        if (solid.shape.type == ShapeType::plane) continue;
        const bool may_be_hollow = solid.shape.holds_liquid || solid.shape.type == ShapeType::mesh;
        (may_be_hollow ? vessels : others).push_back(cells_around(world_box(solid), spacing));
    }
    std::ranges::stable_sort(vessels, {}, cell_count);
    std::ranges::stable_sort(others, {}, cell_count);

    std::vector<Box> boxes;
    for (const Box& vessel : vessels) {
        // Bubbles are still found in the wet part of a vessel that is too large.
        if (!try_to_add(boxes, vessel, max_vessel_cells) && vessel.overlaps(wet))
            try_to_add(boxes, {glm::max(vessel.min, wet.min), glm::min(vessel.max, wet.max)}, max_vessel_cells);
    }
    // A vessel may be made of several solids, and liquid may stand between planes.
    for (const Box& other : others) try_to_add(boxes, other, max_other_cells);
    if (std::ranges::none_of(boxes, [&](const Box& box) { return box.contains(wet.centre()); }))
        try_to_add(boxes, wet, max_other_cells / 2);

    std::vector<Site> sites;
    for (const Box& box : boxes) {
        if (box.overlaps(wet)) sites.push_back({box.min, box.size(), sites.empty() ? 0 : sites.back().end_row()});
    }
    return sites;
}

}  // namespace decant
