#pragma once

#include <deque>

#include "render/raster/gl/program.hpp"
#include "render/scene/frame.hpp"

namespace decant {

/// Every `stride`th pixel of a view, in both directions.
struct Field {
    ivec2 first{0};
    int stride = 1;
};

/// Motion-adaptive deinterlacing of fields that each hold a quarter of the pixels. Static pixels come from the last
/// four fields. So do those of a moving body, along its motion. The others are upscaled from the newest.
class InterlacePass {
public:
    [[nodiscard]] Field next_field(const View& view);
    /// Takes the image of the field that next_field() returned.
    void draw(const gl::RenderTarget& field, const Scene& scene, std::span<const Pose> poses);

    [[nodiscard]] const gl::RenderTarget& target() const { return image_; }

private:
    void reproject(const Box& local_box, size_t body);

    View view_{Camera(), ivec2(0)};
    bool view_is_new_ = true;
    size_t field_index_ = 0;
    std::deque<std::vector<Pose>> poses_;  ///< of the last fields of this view, newest first
    gl::Program motion_{"render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/interlace/motion.frag.glsl"};
    gl::Program deinterlace_{"render/raster/gl/fullscreen.vert.glsl",
                             "render/raster/mesh/interlace/deinterlace.frag.glsl"};
    gl::Program reproject_{"render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/interlace/reproject.frag.glsl"};
    gl::EmptyVertexArray vertex_array_;
    gl::RenderTarget newest_{{GL_RGBA8}};  ///< with its motion as alpha
    gl::RenderTarget fields_{{GL_RGBA8}};  ///< the last four fields, in a 2 x 2 atlas
    gl::RenderTarget image_{{GL_RGBA8}};
};

}  // namespace decant
