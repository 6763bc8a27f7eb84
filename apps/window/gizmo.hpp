#pragma once

#include "surface/view.hpp"

namespace decant {

/// An arrow along a world axis or a ring about it, as a line on the screen.
struct Handle {
    int axis = 0;
    bool turns = false;
    std::vector<vec2> pixels;
    float stride = 0;  ///< metres or radians from each pixel to the next
};

/// The handle under the pointer, and how dragging it moves the body.
struct HandleHit {
    int axis = 0;
    bool turns = false;
    vec2 rate{0};  ///< metres or radians for each pixel that the pointer moves in x and y
};

/// Three arrows and three rings of a steady size on the screen; none if `centre` is behind the eye.
std::vector<Handle> gizmo_at(const View& view, vec3 centre);

std::optional<HandleHit> pick_handle(const View& view, const std::vector<Handle>& handles, vec2 pixel);

}  // namespace decant
