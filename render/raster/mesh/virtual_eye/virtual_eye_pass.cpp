#include "render/raster/mesh/virtual_eye/virtual_eye_pass.hpp"

namespace decant {

VirtualEyePass::VirtualEyePass(const GpuScene& gpu_scene, int tile_side) : tile_side_(tile_side) {
    if (gpu_scene.max_virtual_views() > 0)
        program_.emplace("render/raster/gl/fullscreen.vert.glsl",
                         "render/raster/mesh/virtual_eye/virtual_eye.frag.glsl", gpu_scene.defines());
}

void VirtualEyePass::draw(const GpuScene& gpu_scene, const LightMapPass& light) {
    constexpr int row_tiles = 4;
    if (!program_) return;
    tiles_.begin(ivec2(row_tiles, (gpu_scene.max_virtual_views() + row_tiles - 1) / row_tiles) * tile_side_);
    program_->use();
    gpu_scene.bind(*program_);
    light.bind(*program_);
    for (int tile = 0; tile < std::ssize(gpu_scene.virtual_views()); ++tile) {
        const ivec2 corner = ivec2(tile % row_tiles, tile / row_tiles) * tile_side_;
        glViewport(corner.x, corner.y, tile_side_, tile_side_);
        bind_view(*program_, gpu_scene.virtual_views()[tile].view.scaled(static_cast<float>(tile_side_)));
        program_->set("tile", tile);
        vertex_array_.fill_screen();
    }
}

void VirtualEyePass::bind(gl::Program& program) const {
    if (program_) program.set_texture("obstacle_tiles", tiles_.texture(0));
}

}  // namespace decant
