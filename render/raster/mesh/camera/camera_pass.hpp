#pragma once

#include "render/raster/mesh/interlace/interlace_pass.hpp"
#include "render/raster/mesh/virtual_eye/virtual_eye_pass.hpp"

namespace decant {

/// Draws in two passes, so that the expensive shader runs only where it is needed: first opaque surfaces, then what is
/// seen through glass and liquid or in metal. The image is one interlaced field of the depth layers' view.
class CameraPass {
public:
    struct Inputs {
        const GpuScene& gpu_scene;
        const DepthLayersPass& layers;
        const LightMapPass& light;
        const VirtualEyePass& virtual_eyes;
    };

    explicit CameraPass(const GpuScene& gpu_scene);

    void draw_opaque(const Inputs& inputs, Field field) { draw(opaque_, GL_ALWAYS, inputs, field); }
    void draw_transmission(const Inputs& inputs, Field field) { draw(transmission_, GL_LESS, inputs, field); }

    [[nodiscard]] const gl::RenderTarget& target() const { return image_; }

private:
    void draw(gl::Program& program, GLenum depth_test, const Inputs& inputs, Field field);

    gl::Program opaque_;
    gl::Program transmission_;
    gl::EmptyVertexArray vertex_array_;
    gl::RenderTarget image_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
};

}  // namespace decant
