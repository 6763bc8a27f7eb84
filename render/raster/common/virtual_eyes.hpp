#pragma once
// Cords 2007, sections 2.1 to 2.3: each obstacle is drawn from a virtual eye, and rays that the surface has reflected
// or refracted look it up in that image.

#include "render/scene/liquid_mesh.hpp"
#include "sim/scene/appearance.hpp"

namespace decant {

/// Eq. 1.
vec3 reflected_eye(vec3 eye, const Plane& plane);

/// Eq. 2, for the ray that enters the plane at `anchor`. It is `ior` times further away than the paper's, which is
/// where neighbouring refracted rays converge.
vec3 refracted_eye(vec3 eye, vec3 anchor, vec3 normal, float ior);

/// Where the ray from `eye` enters the plane so as to reach `target` below it.
vec3 refraction_point(vec3 eye, vec3 target, const Plane& plane, float ior);

/// An obstacle's part on one side of the surface, and the camera that sees it.
struct VirtualView {
    size_t body = 0;
    bool is_below = true;
    Plane surface;            ///< fitted to the liquid around it
    float wave_height_m = 0;  ///< how far the liquid there departs from that plane
    View view;                ///< its map
    Plane impostor;           ///< a ray first samples the map where it crosses this plane
    Box shown;  ///< the pixels of the frame's view whose rays may reach it. It stands for figure 8's trapezium.
};

/// Whether a body gets virtual views. Containers, land, planes, glass and metal are always traced.
bool is_obstacle(const Body& body);

/// The views of all obstacles, with maps of up to `max_side` texels. There are none if some obstacle cannot be seen
/// from one point, or the eye is not above a level surface.
std::vector<VirtualView> plan_virtual_views(const Scene& scene, const Frame& frame, float texels_per_pixel,
                                            int max_side);

}  // namespace decant
