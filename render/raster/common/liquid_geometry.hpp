#pragma once

#include "render/raster/gl/program.hpp"
#include "render/scene/frame.hpp"

namespace decant {

/// The liquid's triangles in the graphics driver's memory.
class LiquidGeometry {
public:
    void upload(const Frame& frame);

    /// Draws with a program whose vertex shader is liquid.vert.glsl.
    void draw(gl::Program& program, const View& view) const;

    /// The least and greatest depth of any of it.
    [[nodiscard]] vec2 depth_range(const View& view) const;

    /// The pixels that it may cover: the first x and y, and one past the last.
    [[nodiscard]] glm::ivec4 cover(const View& view) const;

    /// Whether the eye of `view` is under the surface.
    [[nodiscard]] bool holds_eye(const View& view) const { return holds_eye_ && box_.contains(view.eye.origin); }

private:
    [[nodiscard]] Box projected(const View& view) const;

    gl::Name array_ = gl::make_vertex_array();
    gl::Name vertices_ = gl::make_buffer();
    gl::Name triangles_ = gl::make_buffer();
    GLsizei index_count_ = 0;
    Box box_;
    bool holds_eye_ = false;
};

/// Sets the uniforms of view.glsl.
void bind_view(gl::Program& program, const View& view);

}  // namespace decant
