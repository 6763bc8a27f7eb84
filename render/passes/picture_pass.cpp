#include "render/passes/picture_pass.hpp"

#include "render/passes/wood_pass.hpp"

namespace decant {

PicturePass::PicturePass(const Stage& stage)
    : opaque_("screen.vert.glsl", "opaque.frag.glsl", stage.defines()),
      clear_("screen.vert.glsl", "clear.frag.glsl", stage.defines()) {
    draw_wood(wood_);
}

void PicturePass::draw_opaque(const Stage& stage, const LayersPass& layers, const LightPass& light) {
    draw(opaque_, GL_ALWAYS, stage, layers, light);
}

void PicturePass::draw_clear(const Stage& stage, const LayersPass& layers, const LightPass& light) {
    draw(clear_, GL_LESS, stage, layers, light);
}

void PicturePass::draw(gl::Program& program, GLenum depth_test, const Stage& stage, const LayersPass& layers,
                       const LightPass& light) {
    picture_.begin(layers.view().size);
    program.use();
    stage.bind(program);
    layers.bind(program);
    light.bind(program);
    program.set_texture("wood", wood_.texture(0));
    shapes_.fill_screen_where(depth_test);
}

}  // namespace decant
