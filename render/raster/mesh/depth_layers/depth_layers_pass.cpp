#include "render/raster/mesh/depth_layers/depth_layers_pass.hpp"

namespace decant {

void DepthLayersPass::draw(const LiquidGeometry& liquid, const View& view) {
    view_ = view;
    depth_range_ = liquid.depth_range(view);
    screen_bounds_ = liquid.screen_bounds(view);
    eye_is_submerged_ = liquid.contains_eye(view);
    layers_.begin(view.size);
    glEnable(GL_SCISSOR_TEST);
    glScissor(screen_bounds_.x, screen_bounds_.y, screen_bounds_.z - screen_bounds_.x,
              screen_bounds_.w - screen_bounds_.y);
    const glm::vec4 no_layer(2);
    for (const int texture : {0, 1}) glClearBufferfv(GL_COLOR, texture, &no_layer.x);
    glEnable(GL_BLEND);
    glBlendEquation(GL_MIN);
    program_.use();
    liquid.draw(program_, view);
    glBlendEquation(GL_FUNC_ADD);
    glDisable(GL_BLEND);
    glDisable(GL_SCISSOR_TEST);
}

void DepthLayersPass::bind(gl::Program& program) const {
    bind_view(program, view_);
    program.set("depth_range", depth_range_);
    program.set("eye_medium", static_cast<int>(eye_is_submerged_));
    program.set("liquid_screen_bounds", glm::vec4(screen_bounds_));
    program.set_texture("layers_u", layers_.texture(0));
    program.set_texture("layers_v", layers_.texture(1));
}

}  // namespace decant
