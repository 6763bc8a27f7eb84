#pragma once

#include "render/raster/common/gpu_scene.hpp"

namespace decant {

/// Draws whitewater as sprites over the bound framebuffer.
class WhitewaterPass {
public:
    explicit WhitewaterPass(const GpuScene& gpu_scene)
        : program_("render/raster/overlays/whitewater.vert.glsl", "render/raster/overlays/whitewater.frag.glsl",
                   gpu_scene.defines()) {}

    /// They are depth-tested against `distances`, or against the opaque bodies if that is 0.
    void draw(const GpuScene& gpu_scene, std::span<const WhitewaterParticle> whitewater, const View& view,
              GLuint distances);

private:
    gl::Program program_;
    gl::Handle array_ = gl::make_vertex_array();
    gl::Handle vertices_ = gl::make_buffer();
};

}  // namespace decant
