#pragma once

#include "render/passes/light_pass.hpp"

namespace decant {

/// Follows each pixel's ray through glass and liquid to an opaque surface, lights that, and maps the tones.
class PicturePass {
public:
    explicit PicturePass(const Stage& stage);

    /// The picture has the view and size of `layers`.
    const gl::Target& draw(const Stage& stage, const LayersPass& layers, const LightPass& light);

private:
    gl::Program program_;
    gl::Procedural shapes_;
    gl::Target wood_{{GL_RGBA8}};
    gl::Target picture_{{GL_RGBA8}};
};

}  // namespace decant
