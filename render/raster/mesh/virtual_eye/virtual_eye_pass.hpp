#pragma once

#include "render/raster/mesh/light_map/light_map_pass.hpp"

namespace decant {

/// Cords' dynamic map: a tile for each virtual view, in rows of four.
class ObstaclePass {
public:
    ObstaclePass(const Stage& stage, int tile_side);

    void draw(const Stage& stage, const LightPass& light);
    void bind(gl::Program& program) const;

private:
    int tile_side_;
    std::optional<gl::Program> program_;
    gl::Procedural shapes_;
    gl::Target tiles_{{GL_RGBA8}};
};

}  // namespace decant
