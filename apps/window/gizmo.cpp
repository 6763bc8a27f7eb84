#include "apps/window/gizmo.hpp"

namespace decant {

std::vector<Handle> gizmo_at(const View& view, vec3 centre) {
    constexpr int ring_points = 96;
    constexpr int arrow_points = 32;
    const float radius_m = 0.11F * static_cast<float>(view.size.y) * view.project(centre).z / view.focal_pixels;
    std::vector<Handle> handles;
    for (int axis = 0; axis < 3 && radius_m > 0; ++axis) {
        const mat3 axes(1);
        Handle ring{axis, true, {}, 2 * pi / ring_points};
        for (int k = 0; k <= ring_points; ++k) {
            const float angle = static_cast<float>(k) * ring.stride;
            const vec3 spoke = axes[(axis + 1) % 3] * std::cos(angle) + axes[(axis + 2) % 3] * std::sin(angle);
            ring.pixels.emplace_back(view.project(centre + spoke * radius_m));
        }
        Handle arrow{axis, false, {}, 1.6F * radius_m / arrow_points};
        for (int k = arrow_points / 6; k <= arrow_points; ++k) {
            arrow.pixels.emplace_back(view.project(centre + axes[axis] * (static_cast<float>(k) * arrow.stride)));
        }
        handles.insert(handles.end(), {ring, arrow});
    }
    return handles;
}

std::optional<HandleHit> pick_handle(const View& view, const std::vector<Handle>& handles, vec2 pixel) {
    const auto height = static_cast<float>(view.size.y);
    float nearest = 0.014F * height;
    std::optional<HandleHit> hit;
    for (const Handle& handle : handles) {
        for (size_t k = 1; k < handle.pixels.size(); ++k) {
            // Arrows take priority where they cross a ring.
            const float gap = distance(handle.pixels[k], pixel) - (handle.turns ? 0 : 0.005F * height);
            if (gap >= nearest) continue;
            nearest = gap;
            // The rate is bounded for a handle that is seen end on.
            const vec2 along = handle.pixels[k] - handle.pixels[k - 1];
            hit = {handle.axis, handle.turns,
                   along * (handle.stride / std::max(dot(along, along), squared(0.002F * height)))};
        }
    }
    return hit;
}

}  // namespace decant
