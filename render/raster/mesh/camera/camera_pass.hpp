#pragma once

#include "render/raster/mesh/interlace/interlace_pass.hpp"
#include "render/raster/mesh/virtual_eye/virtual_eye_pass.hpp"

namespace decant {

/// Draws in two rounds, so that the long shader runs only where it is needed: first what is seen directly, then what is
/// seen through glass and liquid or in metal. The picture is a field of the layers' view.
class PicturePass {
public:
    struct Sources {
        const Stage& stage;
        const LayersPass& layers;
        const LightPass& light;
        const ObstaclePass& obstacles;
    };

    explicit PicturePass(const Stage& stage);

    void draw_opaque(const Sources& sources, Field field) { draw(opaque_, GL_ALWAYS, sources, field); }
    void draw_clear(const Sources& sources, Field field) { draw(clear_, GL_LESS, sources, field); }

    [[nodiscard]] const gl::Target& target() const { return picture_; }

private:
    void draw(gl::Program& program, GLenum depth_test, const Sources& sources, Field field);

    gl::Program opaque_;
    gl::Program clear_;
    gl::Procedural shapes_;
    gl::Target picture_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
};

}  // namespace decant
