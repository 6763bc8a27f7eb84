#pragma once

#include "render/raster/common/gpu_scene.hpp"

namespace decant {

/// Draws whitewater as sprites over the bound framebuffer.
class SpeckPass {
public:
    explicit SpeckPass(const Stage& stage)
        : program_("render/raster/overlays/whitewater.vert.glsl", "render/raster/overlays/whitewater.frag.glsl",
                   stage.defines()) {}

    /// Whatever is nearer in `distances` hides them, or opaque bodies if that is 0.
    void draw(const Stage& stage, std::span<const Speck> specks, const View& view, GLuint distances);

private:
    gl::Program program_;
    gl::Name array_ = gl::make_vertex_array();
    gl::Name vertices_ = gl::make_buffer();
};

}  // namespace decant
