#pragma once

#include "render/raster/common/gpu_scene.hpp"

namespace decant {

/// Draws particles as coloured balls over the bound framebuffer, which has a depth buffer. Opaque bodies hide them.
class BeadPass {
public:
    explicit BeadPass(const Stage& stage)
        : program_("render/raster/overlays/particle.vert.glsl", "render/raster/overlays/particle.frag.glsl",
                   stage.defines()) {}

    void draw(const Stage& stage, std::span<const Bead> beads, const View& view);

private:
    gl::Program program_;
    gl::Name array_ = gl::make_vertex_array();
    gl::Name vertices_ = gl::make_buffer();
};

}  // namespace decant
