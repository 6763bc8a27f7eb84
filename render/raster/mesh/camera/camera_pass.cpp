#include "render/raster/mesh/camera/camera_pass.hpp"

namespace decant {

CameraPass::CameraPass(const GpuScene& gpu_scene)
    : opaque_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/camera/opaque.frag.glsl",
              gpu_scene.defines()),
      transmission_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/camera/transmission.frag.glsl",
                    gpu_scene.defines()) {}

void CameraPass::draw(gl::Program& program, GLenum depth_test, const Inputs& inputs, Field field) {
    image_.begin((inputs.layers.view().size + field.stride - 1) / field.stride);
    program.use();
    program.set("field", vec3(vec2(field.first) + 0.5F, field.stride));
    inputs.gpu_scene.bind(program);
    inputs.layers.bind(program);
    inputs.light.bind(program);
    inputs.virtual_eyes.bind(program);
    vertex_array_.fill_screen_where(depth_test);
}

}  // namespace decant
