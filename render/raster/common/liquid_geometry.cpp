#include "render/raster/common/liquid_geometry.hpp"

#include "render/scene/liquid_mesh.hpp"

namespace decant {

void LiquidGeometry::upload(const Frame& frame) {
    const ClosedMesh mesh = closed_liquid_mesh(frame);
    box_ = mesh.box;
    contains_eye_ = mesh.contains_eye;
    triangles_.upload(mesh.positions, mesh.normals, mesh.triangles);
}

void LiquidGeometry::draw(gl::Program& program, const View& view) const {
    bind_view(program, view);
    program.set("depth_range", depth_range(view));
    triangles_.draw();
}

Box LiquidGeometry::projected(const View& view) const {
    Box image = Box::empty();
    for (int corner = 0; corner < 8; ++corner) {
        const vec3 point = view.project(box_.corner(corner));
        image = image.including(point);
    }
    return image;
}

vec2 LiquidGeometry::depth_range(const View& view) const {
    const Box image = projected(view);
    // It keeps the range valid when all liquid is behind the eye.
    constexpr float min_far_m = 1e-9F;
    constexpr float far_margin = 1.01F;  // times the depth, so that rounding does not clip the farthest vertex
    const float far = std::max(far_margin * image.max.z, min_far_m);
    // Any nearer, and the near plane would use up the precision of depth.
    constexpr float min_near_over_far = 1e-4F;
    return {std::max(0.99F * image.min.z, min_near_over_far * far), far};
}

glm::ivec4 LiquidGeometry::screen_bounds(const View& view) const {
    if (triangles_.is_empty()) return glm::ivec4(0);
    const Box image = projected(view);
    if (image.min.z <= 0) return {0, 0, view.size};
    return {clamp(vec2(image.min), vec2(0), vec2(view.size)), clamp(vec2(image.max) + 1.0F, vec2(0), vec2(view.size))};
}

void bind_view(gl::Program& program, const View& view) {
    program.set("eye_axes", view.eye.axes);
    program.set("eye_origin", view.eye.origin);
    program.set("view_size", vec2(view.size));
    program.set("focal_pixels", view.focal_pixels);
}

}  // namespace decant
