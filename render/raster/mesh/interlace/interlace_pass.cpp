#include "render/raster/mesh/interlace/interlace_pass.hpp"

#include <array>

namespace decant {
namespace {

ivec2 first_pixel(size_t turn) { return std::array<ivec2, 4>{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}[turn % 4]; }

}  // namespace

Field WeavePass::next_field(const View& view) {
    view_is_new_ = std::exchange(view_, view) != view;
    // While the camera moves nothing can be woven, and changing fields would only shake the picture.
    if (!view_is_new_) ++turn_;
    return {first_pixel(turn_), 2};
}

void WeavePass::draw(const gl::Target& field) {
    const ivec2 size = field.size();
    const ivec2 corner = first_pixel(turn_) * size;
    fields_.begin(2 * size);
    newest_.begin(size);
    motion_.use();
    motion_.set("corners", glm::vec4(corner, first_pixel(turn_ + 3) * size));
    motion_.set("least_motion", view_is_new_ ? 1.0F : 0.0F);
    motion_.set_texture("field", field.texture(0));
    motion_.set_texture("fields", fields_.texture(0));
    shapes_.fill_screen();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, fields_.framebuffer());
    glBlitFramebuffer(0, 0, size.x, size.y, corner.x, corner.y, corner.x + size.x, corner.y + size.y,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);

    picture_.begin(view_.size);
    weave_.use();
    weave_.set("first_pixel", vec2(first_pixel(turn_)));
    weave_.set("field_size", vec2(size));
    weave_.set_texture("newest", newest_.texture(0));
    weave_.set_texture("fields", fields_.texture(0));
    shapes_.fill_screen();
}

}  // namespace decant
