#include "render/raster/mesh/interlace/interlace_pass.hpp"

#include <array>

namespace decant {
namespace {

ivec2 first_pixel(size_t field_index) {
    return std::array<ivec2, 4>{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}[field_index % 4];
}

}  // namespace

Field InterlacePass::next_field(const View& view) {
    view_is_new_ = std::exchange(view_, view) != view;
    // While the camera moves, old fields are invalid, and alternating them would only make the image jitter.
    if (!view_is_new_) ++field_index_;
    return {first_pixel(field_index_), 2};
}

void InterlacePass::draw(const gl::RenderTarget& field) {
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
}

}  // namespace decant
