#include "render/scene/wetness.hpp"

#include "render/optics/optics.hpp"
#include "sim/solids/distance.hpp"

namespace decant {
namespace {

struct WetPatch {
    vec3 centre;
    vec3 area;  ///< along the wall's normal
};

bool is_on_opaque_body(const Scene& scene, const SolidSet& solids, const Frame& frame, vec3 point) {
    const float reach = 0.4F * scene.liquid.spacing;
    for (size_t k = 0; k < frame.poses.size(); ++k) {
        const Material material = scene.bodies[k].material;
        if (material == Material::glass || material == Material::metal || material == Material::unlit) continue;
        const SolidShape& shape = solids.items[k].shape;
        const vec3 local = frame.poses[k].to_local(point);
        if (may_be_near(shape, local, reach) && nearest_surface(shape, solids.on_host().data, local).distance < reach)
            return true;
    }
    return false;
}

std::vector<WetPatch> wet_patches(const Scene& scene, const SolidSet& solids, const Frame& frame) {
    const Surface& liquid = frame.liquid;
    // Only marching cubes has faces on the walls that are small enough.
    const float max_area = squared(scene.liquid.spacing);
    std::vector<WetPatch> patches;
    if (liquid.water || liquid.wetted.empty()) return patches;
    for (const glm::uvec3 triangle : liquid.mesh.triangles) {
        if (liquid.wetted[triangle.x] + liquid.wetted[triangle.y] + liquid.wetted[triangle.z] < 2) continue;
        const vec3 a = liquid.mesh.positions[triangle.x];
        const vec3 b = liquid.mesh.positions[triangle.y];
        const vec3 c = liquid.mesh.positions[triangle.z];
        const WetPatch patch{(a + b + c) / 3.0F, cross(c - a, b - a) / 2.0F};
        if (length(patch.area) < max_area && is_on_opaque_body(scene, solids, frame, patch.centre))
            patches.push_back(patch);
    }
    return patches;
}

/// Calls `visit(index, weight)` for the eight nodes around a point that lies within the map.
template <class Visit>
void for_each_node(const WetnessMap& map, vec3 point, const Visit& visit) {
    const vec3 coords = (point - map.corner) / map.cell_m;
    if (!all(greaterThanEqual(coords, vec3(0))) || !all(lessThan(coords, vec3(map.size - 1)))) return;
    for (int k = 0; k < 8; ++k) {
        const ivec3 node = ivec3(coords) + ivec3(k & 1, k >> 1 & 1, k >> 2);
        const vec3 weights = 1.0F - abs(coords - vec3(node));
        visit(node.x + map.size.x * (node.y + map.size.y * node.z), weights.x * weights.y * weights.z);
    }
}

}  // namespace

WetnessMap::WetnessMap(const Scene& scene, const SolidSet& solids, const Frame& frame) : cell_m(scene.liquid.spacing) {
    constexpr float max_nodes = 2e5F;
    const std::vector<WetPatch> patches = wet_patches(scene, solids, frame);
    if (patches.empty()) return;
    Box box = Box::empty();
    for (const WetPatch& patch : patches) box = box.including(patch.centre);
    // Nodes keep their places from frame to frame, or the margin would flicker.
    for (;; cell_m *= 2) {
        const vec3 first = floor(box.min / cell_m) - 1.0F;
        const vec3 counts = floor(box.max / cell_m) - first + 3.0F;
        corner = first * cell_m;
        size = counts;
        if (counts.x * counts.y * counts.z <= max_nodes) break;
    }
    nodes.assign(static_cast<size_t>(size.x) * size.y * size.z, vec3(0));
    for (const WetPatch& patch : patches)
        for_each_node(*this, patch.centre,
                      [&](int node, float weight) { nodes[node] += patch.area * (weight / squared(cell_m)); });
}

float WetnessMap::at(vec3 point, vec3 normal) const {
    vec3 sum(0);
    for_each_node(*this, point, [&](int node, float weight) { sum += nodes[node] * weight; });
    return wetness_of(sum, normal);
}

}  // namespace decant
