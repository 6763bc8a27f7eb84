#include "render/raster/mesh/virtual_eye/virtual_maps.hpp"

#include <meshoptimizer.h>

#include "sim/solids/shape_mesh.hpp"

namespace decant {
namespace {

/// A shape with no more triangles than a map of `side` texels can show.
Mesh mesh_for_map(const Shape& shape, int side) {
    // A simple shape has exact normals, so only its outline needs segments.
    constexpr int texels_per_segment = 24;
    constexpr int min_segments = 24;
    Mesh mesh = shape_mesh(shape, 0, std::max(side / texels_per_segment, min_segments));
    // With fewer, the normals of a model would shade it coarsely.
    const size_t min_triangles = 8 * static_cast<size_t>(side);
    if (mesh.triangles.size() <= min_triangles) return mesh;
    const std::vector<glm::uvec3> original = mesh.triangles;
    const size_t indices = meshopt_simplify(&mesh.triangles[0].x, &original[0].x, 3 * original.size(),
                                            &mesh.positions[0].x, mesh.positions.size(), sizeof(vec3),
                                            3 * min_triangles, 1 / static_cast<float>(side), 0, nullptr);
    mesh.triangles.resize(indices / 3);
    return mesh;
}

}  // namespace

VirtualMaps::VirtualMaps(const GpuScene& gpu_scene, int max_side)
    : gpu_scene_(gpu_scene),
      max_side_(max_side),
      program_("render/raster/mesh/virtual_eye/map.vert.glsl", "render/raster/mesh/virtual_eye/map.frag.glsl",
               gpu_scene.defines()) {
    const std::vector<Body>& bodies = gpu_scene.scene().bodies;
    for (size_t body = 0; body < bodies.size(); ++body) {
        if (is_obstacle(bodies[body])) mesh_of_body_[body].upload(mesh_for_map(bodies[body].shape, max_side));
    }
}

void VirtualMaps::draw(const Frame& frame, float texels_per_pixel, const LightMapPass& light) {
    views_ = plan_virtual_views(gpu_scene_.scene(), frame, texels_per_pixel, max_side_);
    while (maps_.size() < views_.size()) maps_.emplace_back(std::vector<GLenum>{GL_RGBA32F, GL_DEPTH_COMPONENT16});
    program_.use();
    gpu_scene_.bind(program_);
    light.bind(program_);
    glEnable(GL_CLIP_DISTANCE0);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LESS);
    for (size_t k = 0; k < views_.size(); ++k) draw_map(views_[k], frame.poses[views_[k].body], maps_[k]);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CLIP_DISTANCE0);
}

void VirtualMaps::draw_map(const VirtualView& view, const Pose& pose, gl::RenderTarget& map) {
    map.begin(view.view.size);
    gl::clear();
    bind_view(program_, view.view);
    const float depth = view.view.project(view.impostor.point).z;
    const Shape& shape = gpu_scene_.scene().bodies[view.body].shape;
    const float diameter = length(local_box(shape).size());
    constexpr float min_near_over_depth = 0.05F;
    program_.set("depth_range", vec2(max(depth - diameter, min_near_over_depth * depth), depth + diameter));
    const vec3 inward = view.is_below ? -view.surface.normal : view.surface.normal;
    program_.set("clip_plane", glm::vec4(inward, view.wave_height_m - dot(inward, view.surface.point)));
    program_.set("body_axes", frame_of(pose).axes);
    program_.set("body_origin", frame_of(pose).origin);
    program_.set("slot", gpu_scene_.slot_of(view.body));
    program_.set("medium", static_cast<int>(view.is_below));
    // A model may be an open shell.
    if (!shape.is_from_file()) glEnable(GL_CULL_FACE);
    mesh_of_body_.at(view.body).draw();
    glDisable(GL_CULL_FACE);
}

}  // namespace decant
