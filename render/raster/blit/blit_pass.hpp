#pragma once

#include "render/raster/gl/program.hpp"

namespace decant {

/// Where a picture goes: part of a framebuffer, which is 0 for the window.
struct Pane {
    GLuint framebuffer = 0;
    ivec2 corner{0};
    ivec2 size{0};
};

/// Stretches a picture over a pane, and leaves that bound for drawing. On a software driver it is quickest where the
/// framebuffer has no depth.
class StretchPass {
public:
    void draw(const gl::Target& picture, const Pane& pane, bool is_top_first = false) {
        glBindFramebuffer(GL_FRAMEBUFFER, pane.framebuffer);
        glViewport(pane.corner.x, pane.corner.y, pane.size.x, pane.size.y);
        program_.use();
        program_.set("is_top_first", static_cast<int>(is_top_first));
        program_.set_texture("picture", picture.texture(0));
        shapes_.draw(GL_TRIANGLES, 6);
    }

private:
    gl::Program program_{"render/raster/blit/blit.vert.glsl", "render/raster/blit/blit.frag.glsl"};
    gl::Procedural shapes_;
};

}  // namespace decant
