#include "render/raster/mesh/virtual_eye/virtual_eye_pass.hpp"

namespace decant {

ObstaclePass::ObstaclePass(const Stage& stage, int tile_side) : tile_side_(tile_side) {
    if (stage.max_virtual_views() > 0)
        program_.emplace("render/raster/gl/fullscreen.vert.glsl",
                         "render/raster/mesh/virtual_eye/virtual_eye.frag.glsl", stage.defines());
}

void ObstaclePass::draw(const Stage& stage, const LightPass& light) {
    constexpr int row_tiles = 4;
    if (!program_) return;
    tiles_.begin(ivec2(row_tiles, (stage.max_virtual_views() + row_tiles - 1) / row_tiles) * tile_side_);
    program_->use();
    stage.bind(*program_);
    light.bind(*program_);
    for (int tile = 0; tile < std::ssize(stage.virtual_views()); ++tile) {
        const ivec2 corner = ivec2(tile % row_tiles, tile / row_tiles) * tile_side_;
        glViewport(corner.x, corner.y, tile_side_, tile_side_);
        bind_view(*program_, stage.virtual_views()[tile].view.scaled(static_cast<float>(tile_side_)));
        program_->set("tile", tile);
        shapes_.fill_screen();
    }
}

void ObstaclePass::bind(gl::Program& program) const {
    if (program_) program.set_texture("obstacle_tiles", tiles_.texture(0));
}

}  // namespace decant
