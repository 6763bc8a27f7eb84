#include "render/scene/liquid_mesh.hpp"

#include "render/scene/studio.hpp"
#include "sim/scene/appearance.hpp"

namespace decant {

ClosedMesh closed_liquid_mesh(const Frame& frame) {
    const SurfaceArrays mesh = frame.liquid.arrays();
    if (mesh.positions.empty()) return {};
    return DECANT_DISPATCH(mesh.positions.memory, close_mesh(mesh, frame.view.eye.origin));
}

Box table_box(const Scene& scene, const Frame& frame) {
    const Box extent = render_bounds(scene);
    const float radius = length(extent.size()) / 2;
    Box table{extent.centre() - radius * vec3(5, 5, 1), extent.centre() + radius * vec3(5)};
    const SurfaceArrays mesh = frame.liquid.arrays();
    const float margin = 3 * scene.liquid.spacing;
    for (size_t body = 0; has_table(scene) && !mesh.positions.empty() && body < frame.poses.size(); ++body) {
        if (scene.bodies[body].shape.type != ShapeType::plane) continue;
        const RigidFrame top = frame_of(frame.poses[body]);
        const Box spill =
            DECANT_DISPATCH(mesh.positions.memory, box_of_vertices_near(mesh, {top.origin, top.axes[1]}, margin));
        if (!spill.is_empty()) table = table.joined(spill.grown(margin));
    }
    return table;
}

std::vector<Plane> upper_surface(const Surface& liquid, vec3 up) {
    const SurfaceArrays mesh = liquid.arrays();
    return DECANT_DISPATCH(mesh.positions.memory, select_upper_vertices(mesh, up));
}

std::vector<WetPatch> wet_patches(const Scene& scene, const SolidSet& solids, const Frame& frame) {
    const SurfaceArrays mesh = frame.liquid.arrays();
    if (frame.liquid.water || mesh.wetted.empty()) return {};
    SolidSet opaque = solids;
    opaque.items.clear();
    for (size_t body = 0; body < frame.poses.size(); ++body) {
        const Material material = appearance_of(scene.bodies[body]).material;
        if (is_clear(material) || material == Material::metal || material == Material::unlit) continue;
        opaque.items.emplace_back(solids.items[body]).start = frame_of(frame.poses[body]);
    }
    return DECANT_DISPATCH(mesh.positions.memory, select_wet_patches(mesh, opaque, scene.liquid.spacing));
}

}  // namespace decant
