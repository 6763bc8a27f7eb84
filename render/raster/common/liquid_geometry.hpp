#pragma once

#include "render/raster/gl/program.hpp"
#include "render/scene/frame.hpp"

namespace decant {

/// The liquid's triangles in the graphics driver's memory.
class LiquidGeometry {
public:
    void upload(const Frame& frame);

    /// Draws with a program whose vertex shader is liquid_geometry.vert.glsl.
    void draw(gl::Program& program, const View& view) const;

    /// Its minimum and maximum depth in the view.
    [[nodiscard]] vec2 depth_range(const View& view) const;

    /// The pixels that it may cover: the first x and y, and one past the last.
    [[nodiscard]] glm::ivec4 screen_bounds(const View& view) const;

    /// Whether the eye of `view` is under the surface.
    [[nodiscard]] bool contains_eye(const View& view) const { return contains_eye_ && box_.contains(view.eye.origin); }

private:
    [[nodiscard]] Box projected(const View& view) const;

    gl::TriangleMesh triangles_;
    Box box_;
    bool contains_eye_ = false;
};

/// Sets the uniforms of camera.glsl.
void bind_view(gl::Program& program, const View& view);

}  // namespace decant
