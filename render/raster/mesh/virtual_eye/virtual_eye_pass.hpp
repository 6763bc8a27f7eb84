#pragma once

#include "render/raster/mesh/light_map/light_map_pass.hpp"

namespace decant {

/// Cords' dynamic map: a tile for each virtual view, in rows of four.
class VirtualEyePass {
public:
    VirtualEyePass(const GpuScene& gpu_scene, int tile_side);

    void draw(const GpuScene& gpu_scene, const LightMapPass& light);
    void bind(gl::Program& program) const;

private:
    int tile_side_;
    std::optional<gl::Program> program_;
    gl::EmptyVertexArray vertex_array_;
    gl::RenderTarget tiles_{{GL_RGBA8}};
};

}  // namespace decant
