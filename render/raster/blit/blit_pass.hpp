#pragma once

#include "render/raster/gl/program.hpp"

namespace decant {

/// A rectangle of a framebuffer, which is 0 for the window.
struct FramebufferRegion {
    GLuint framebuffer = 0;
    ivec2 corner{0};
    ivec2 size{0};
};

/// Scales an image into a region, and leaves that bound for drawing. A software driver is fastest if the framebuffer
/// has no depth.
class BlitPass {
public:
    void draw(const gl::RenderTarget& image, const FramebufferRegion& region, bool is_top_first = false) {
        glBindFramebuffer(GL_FRAMEBUFFER, region.framebuffer);
        glViewport(region.corner.x, region.corner.y, region.size.x, region.size.y);
        program_.use();
        program_.set("is_top_first", static_cast<int>(is_top_first));
        program_.set_texture("image", image.texture(0));
        vertex_array_.draw(GL_TRIANGLES, 6);
    }

private:
    gl::Program program_{"render/raster/blit/blit.vert.glsl", "render/raster/blit/blit.frag.glsl"};
    gl::EmptyVertexArray vertex_array_;
};

}  // namespace decant
