#pragma once

#include "render/raster/common/pipeline.hpp"

namespace decant {

/// Draws whitewater as sprites over the bound framebuffer.
class WhitewaterPass {
public:
    explicit WhitewaterPass(const GpuScene& gpu_scene)
        : program_("render/raster/overlays/whitewater.vert.glsl", "render/raster/overlays/whitewater.frag.glsl",
                   gpu_scene.defines()) {}

    /// `pipeline` has drawn the frame.
    void draw(const GpuScene& gpu_scene, std::span<const WhitewaterParticle> whitewater, const View& view,
              const Pipeline& pipeline);

private:
    gl::Program program_;
    gl::Handle array_ = gl::make_vertex_array();
    gl::Handle vertices_ = gl::make_buffer();
};

}  // namespace decant
