#include "render/passes/picture_pass.hpp"

#include "render/passes/wood_pass.hpp"

namespace decant {

PicturePass::PicturePass(const Stage& stage) : program_("screen.vert.glsl", "picture.frag.glsl", stage.defines()) {
    draw_wood(wood_);
}

const gl::Target& PicturePass::draw(const Stage& stage, const LayersPass& layers, const LightPass& light) {
    picture_.begin(layers.view().size);
    program_.use();
    stage.bind(program_);
    layers.bind(program_);
    light.bind(program_);
    program_.set_texture("wood", wood_.texture(0));
    shapes_.fill_screen();
    return picture_;
}

}  // namespace decant
