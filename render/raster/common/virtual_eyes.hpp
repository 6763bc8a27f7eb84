#pragma once
// Cords 2007, sections 2.1 to 2.3: each obstacle is drawn from a virtual eye, and rays that the surface has reflected
// or refracted look it up in that image.

#include "render/scene/frame.hpp"

namespace decant {

struct Plane {
    vec3 point{0};
    vec3 normal{0, 1, 0};

    [[nodiscard]] float height_of(vec3 other) const { return dot(other - point, normal); }
};

/// Eq. 1.
vec3 reflected_eye(vec3 eye, const Plane& plane);

/// Eq. 2, for the ray that enters the plane at `anchor`. It is `ior` times further away than the paper's, which is
/// where neighbouring refracted rays converge.
vec3 refracted_eye(vec3 eye, vec3 anchor, vec3 normal, float ior);

/// Where the ray from `eye` enters the plane so as to reach `target` below it.
vec3 refraction_point(vec3 eye, vec3 target, const Plane& plane, float ior);

/// The parts of one or more obstacles on one side of the surface, and the camera that sees them.
struct VirtualView {
    std::vector<size_t> bodies;
    bool is_below = true;
    Plane surface;               ///< fitted to the liquid around them; its point is the middle of their waterline
    float waterline_radius = 0;  ///< 0 if they do not pierce it
    View view;                   ///< one pixel wide
    Plane impostor;              ///< rays sample the image where they cross this plane
    float thickness = 0;         ///< how far the parts extend to either side of it

    /// Figure 8. The image applies from `rear` toward the eye, within a half width that grows by `spread`.
    struct Trapezium {
        vec3 rear;
        vec3 forward;
        float half_width;
        float spread;
    } trapezium{};
};

/// Whether a body gets virtual views. Containers, land, planes, glass and metal are always traced.
bool is_obstacle(const Body& body);

/// At most `max_views`, those below the surface first. An obstacle with no liquid around it gets none.
std::vector<VirtualView> plan_virtual_views(const Scene& scene, const Frame& frame, size_t max_views);

/// The vertices of the free surface that face up, as planes.
std::vector<Plane> upper_surface(const Surface& liquid, vec3 up);

}  // namespace decant
