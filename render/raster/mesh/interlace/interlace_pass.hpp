#pragma once

#include "render/raster/gl/program.hpp"
#include "surface/view.hpp"

namespace decant {

/// Every `stride`th pixel of a view, in both directions.
struct Field {
    ivec2 first{0};
    int stride = 1;
};

/// Makes whole pictures of fields that each hold a quarter of the pixels, as a television does. What is at rest is
/// woven from the last four fields, and what moves is stretched from the newest.
class WeavePass {
public:
    [[nodiscard]] Field next_field(const View& view);
    /// Takes the picture of that field.
    void draw(const gl::Target& field);

    [[nodiscard]] const gl::Target& target() const { return picture_; }

private:
    View view_{Camera(), ivec2(0)};
    bool view_is_new_ = true;
    size_t turn_ = 0;
    gl::Program motion_{"render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/interlace/motion.frag.glsl"};
    gl::Program weave_{"render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/interlace/deinterlace.frag.glsl"};
    gl::Procedural shapes_;
    gl::Target newest_{{GL_RGBA8}};  ///< with its motion as alpha
    gl::Target fields_{{GL_RGBA8}};  ///< the last four of those, two by two
    gl::Target picture_{{GL_RGBA8}};
};

}  // namespace decant
