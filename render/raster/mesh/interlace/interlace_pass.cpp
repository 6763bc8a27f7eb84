#include "render/raster/mesh/interlace/interlace_pass.hpp"

#include <array>

#include "sim/scene/geometry.hpp"

namespace decant {
namespace {

constexpr size_t field_count = 4;

ivec2 first_pixel(size_t field_index) {
    return std::array<ivec2, field_count>{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}[field_index % field_count];
}

}  // namespace

Field InterlacePass::next_field(const View& view) {
    view_is_new_ = std::exchange(view_, view) != view;
    // While the camera moves, old fields are invalid, and alternating them would only make the image jitter.
    if (!view_is_new_) ++field_index_;
    return {first_pixel(field_index_), 2};
}

void InterlacePass::draw(const gl::RenderTarget& field, const Scene& scene, std::span<const Pose> poses) {
    const ivec2 size = field.size();
    const ivec2 corner = first_pixel(field_index_) * size;
    fields_.begin(2 * size);
    newest_.begin(size);
    motion_.use();
    motion_.set("corners", glm::vec4(corner, first_pixel(field_index_ + 3) * size));
    motion_.set("min_motion", view_is_new_ ? 1.0F : 0.0F);
    motion_.set_texture("field", field.texture(0));
    motion_.set_texture("fields", fields_.texture(0));
    vertex_array_.fill_screen();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, fields_.framebuffer());
    glBlitFramebuffer(0, 0, size.x, size.y, corner.x, corner.y, corner.x + size.x, corner.y + size.y,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);

    image_.begin(view_.size);
    deinterlace_.use();
    deinterlace_.set("first_pixel", vec2(first_pixel(field_index_)));
    deinterlace_.set("field_size", vec2(size));
    deinterlace_.set_texture("newest", newest_.texture(0));
    deinterlace_.set_texture("fields", fields_.texture(0));
    vertex_array_.fill_screen();

    poses_.resize(view_is_new_ ? 0 : std::min(poses_.size(), field_count - 1));
    poses_.emplace_front(poses.begin(), poses.end());
    for (size_t body = 0; poses_.size() == field_count && body < poses.size(); ++body) {
        const Shape& shape = scene.bodies[body].shape;
        if (shape.type != ShapeType::plane && poses[body] != poses_.back()[body]) reproject(local_box(shape), body);
    }
}

/// The body is taken for a flat picture through its middle, which faces the eye.
void InterlacePass::reproject(const Box& local_box, size_t body) {
    const RigidFrame now = frame_of(poses_.front()[body]);
    Box seen = Box::empty();
    for (int corner = 0; corner < 8; ++corner)
        seen = seen.including(view_.project(now.to_world(local_box.corner(corner))));
    const ivec2 low = clamp(vec2(seen.min), vec2(0), vec2(view_.size));
    const ivec2 high = clamp(ceil(vec2(seen.max)), vec2(0), vec2(view_.size));
    if (seen.min.z <= 0 || any(equal(low, high))) return;

    const vec3 middle = view_.project(now.to_world(local_box.centre()));
    const vec2 size = vec2(high - low);
    std::vector<glm::vec4> motions;
    for (size_t age = 1; age < field_count; ++age) {
        const vec2 first = first_pixel(field_index_ + field_count - age);
        const auto sample_of = [&](vec2 offset) {
            const vec3 local = now.to_local(view_.unproject(vec2(middle) + offset, middle.z));
            return (vec2(view_.project(frame_of(poses_[age][body]).to_world(local))) - first - 0.5F) / 2.0F;
        };
        const glm::mat2 slopes((sample_of({size.x / 2, 0}) - sample_of({-size.x / 2, 0})) / size.x,
                               (sample_of({0, size.y / 2}) - sample_of({0, -size.y / 2})) / size.y);
        motions.emplace_back(slopes[0], slopes[1]);
        motions.emplace_back(sample_of(vec2(0)) - slopes * vec2(middle), first * vec2(newest_.size()));
    }
    reproject_.use();
    reproject_.set("grid", glm::vec4(first_pixel(field_index_), newest_.size()));
    reproject_.set("motions", motions);
    reproject_.set_texture("newest", newest_.texture(0));
    reproject_.set_texture("fields", fields_.texture(0));
    glEnable(GL_SCISSOR_TEST);
    glScissor(low.x, low.y, high.x - low.x, high.y - low.y);
    vertex_array_.fill_screen();
    glDisable(GL_SCISSOR_TEST);
}

}  // namespace decant
