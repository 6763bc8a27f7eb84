#pragma once

#include "render/passes/obstacle_pass.hpp"

namespace decant {

/// Draws in two rounds, so that the long shader runs only where it is needed: first what is seen directly, then what is
/// seen through glass and liquid or in metal. The picture has the view and size of `layers`.
class PicturePass {
public:
    explicit PicturePass(const Stage& stage);

    void draw_opaque(const Stage& stage, const LayersPass& layers, const LightPass& light,
                     const ObstaclePass& obstacles);
    void draw_clear(const Stage& stage, const LayersPass& layers, const LightPass& light,
                    const ObstaclePass& obstacles);

    [[nodiscard]] const gl::Target& target() const { return picture_; }

private:
    void draw(gl::Program& program, GLenum depth_test, const Stage& stage, const LayersPass& layers,
              const LightPass& light, const ObstaclePass& obstacles);

    gl::Program opaque_;
    gl::Program clear_;
    gl::Procedural shapes_;
    gl::Target picture_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
};

}  // namespace decant
