#include "render/passes/picture_pass.hpp"

namespace decant {

PicturePass::PicturePass(const Stage& stage)
    : opaque_("screen.vert.glsl", "opaque.frag.glsl", stage.defines()),
      clear_("screen.vert.glsl", "clear.frag.glsl", stage.defines()) {}

void PicturePass::draw_opaque(const Stage& stage, const LayersPass& layers, const LightPass& light,
                              const ObstaclePass& obstacles) {
    draw(opaque_, GL_ALWAYS, stage, layers, light, obstacles);
}

void PicturePass::draw_clear(const Stage& stage, const LayersPass& layers, const LightPass& light,
                             const ObstaclePass& obstacles) {
    draw(clear_, GL_LESS, stage, layers, light, obstacles);
}

void PicturePass::draw(gl::Program& program, GLenum depth_test, const Stage& stage, const LayersPass& layers,
                       const LightPass& light, const ObstaclePass& obstacles) {
    picture_.begin(layers.view().size);
    program.use();
    stage.bind(program);
    layers.bind(program);
    light.bind(program);
    obstacles.bind(program);
    shapes_.fill_screen_where(depth_test);
}

}  // namespace decant
