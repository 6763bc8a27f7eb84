#include "render/raster/mesh/camera/camera_pass.hpp"

namespace decant {

PicturePass::PicturePass(const Stage& stage)
    : opaque_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/camera/opaque.frag.glsl", stage.defines()),
      clear_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/camera/transmission.frag.glsl",
             stage.defines()) {}

void PicturePass::draw(gl::Program& program, GLenum depth_test, const Sources& sources, Field field) {
    picture_.begin((sources.layers.view().size + field.stride - 1) / field.stride);
    program.use();
    program.set("field", vec3(vec2(field.first) + 0.5F, field.stride));
    sources.stage.bind(program);
    sources.layers.bind(program);
    sources.light.bind(program);
    sources.obstacles.bind(program);
    shapes_.fill_screen_where(depth_test);
}

}  // namespace decant
