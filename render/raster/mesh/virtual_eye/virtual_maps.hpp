#pragma once

#include <deque>

#include "render/raster/common/virtual_eyes.hpp"
#include "render/raster/mesh/light_map/light_map_pass.hpp"

namespace decant {

/// Cords' dynamic maps: each obstacle, rasterised from its virtual eyes.
class VirtualMaps {
public:
    VirtualMaps(const GpuScene& gpu_scene, int max_side);

    void draw(const Frame& frame, float texels_per_pixel, const LightMapPass& light);

    [[nodiscard]] const std::vector<VirtualView>& views() const { return views_; }
    [[nodiscard]] GLuint texture(size_t view) const { return maps_[view].texture(0); }

private:
    void draw_map(const VirtualView& view, const Pose& pose, gl::RenderTarget& map);

    const GpuScene& gpu_scene_;
    int max_side_;
    gl::Program program_;
    std::map<size_t, gl::TriangleMesh> mesh_of_body_;
    std::vector<VirtualView> views_;
    std::deque<gl::RenderTarget> maps_;
};

}  // namespace decant
