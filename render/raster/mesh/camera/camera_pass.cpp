#include "render/raster/mesh/camera/camera_pass.hpp"

namespace decant {

CameraPass::CameraPass(const GpuScene& gpu_scene)
    : opaque_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/camera/opaque.frag.glsl",
              gpu_scene.defines()),
      transmission_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/camera/transmission.frag.glsl",
                    gpu_scene.defines()) {}

void CameraPass::Inputs::bind(gl::Program& program) const {
    program.use();
    program.set("sample_grid", glm::vec4(grid.first, grid.stride));
    gpu_scene.bind(program);
    layers.bind(program);
    light.bind(program);
}

void CameraPass::draw(gl::Program& program, GLenum depth_test, const Inputs& inputs) {
    inputs.bind(program);
    vertex_array_.fill_screen_where(depth_test);
}

}  // namespace decant
