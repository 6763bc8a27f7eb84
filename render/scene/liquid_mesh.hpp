#pragma once
// What the renderers derive from the liquid's mesh. It is computed where the mesh is, so a GPU's never comes to the
// host whole.

#include "render/scene/frame.hpp"

namespace decant {

struct Plane {
    vec3 point{0};
    vec3 normal{0, 1, 0};

    [[nodiscard]] float height_of(vec3 other) const { return dot(other - point, normal); }
};

struct WetPatch {
    vec3 centre;
    vec3 area;  ///< along the wall's normal
};

struct ClosedMesh {
    Resident<vec3> positions;
    Resident<vec3> normals;
    Resident<glm::uvec3> triangles;
    Box box{};
    bool contains_eye = false;

    [[nodiscard]] Mesh to_host() const { return {positions.to_host(), normals.to_host(), {}, triangles.to_host()}; }
};

/// The liquid's mesh, with the far side of a screen-space one as its back.
ClosedMesh closed_liquid_mesh(const Frame& frame);

/// The part of space in which the studio's table is drawn. It ends close behind the scene, unless liquid lies further
/// out on it.
Box table_box(const Scene& scene, const Frame& frame);

/// The vertices of the free surface that face up, as planes. A very large mesh gives an even sample of them.
std::vector<Plane> upper_surface(const Surface& liquid, vec3 up);

/// The faces that lie against opaque bodies.
std::vector<WetPatch> wet_patches(const Scene& scene, const SolidSet& solids, const Frame& frame);

DECANT_PER_BACKEND(ClosedMesh close_mesh(const SurfaceArrays& mesh, vec3 eye))
DECANT_PER_BACKEND(Box box_of_vertices_near(const SurfaceArrays& mesh, const Plane& plane, float max_height_m))
DECANT_PER_BACKEND(std::vector<Plane> select_upper_vertices(const SurfaceArrays& mesh, vec3 up))
DECANT_PER_BACKEND(std::vector<WetPatch> select_wet_patches(const SurfaceArrays& mesh, const SolidSet& opaque,
                                                            float spacing))

}  // namespace decant
