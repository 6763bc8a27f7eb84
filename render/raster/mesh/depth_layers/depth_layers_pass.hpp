#pragma once

#include "render/raster/common/liquid_geometry.hpp"

namespace decant {

/// Records the liquid's nearest and furthest front and back faces for each pixel of a view. intersect_liquid.glsl reads
/// them.
class DepthLayersPass {
public:
    void draw(const LiquidGeometry& liquid, const View& view);
    void bind(gl::Program& program) const;

    [[nodiscard]] const View& view() const { return view_; }

private:
    gl::Program program_{"render/raster/common/liquid_geometry.vert.glsl",
                         "render/raster/mesh/depth_layers/depth_layers.frag.glsl"};
    gl::RenderTarget layers_{{GL_RGBA32F, GL_RGBA32F}};
    View view_;
    vec2 depth_range_{0};
    glm::ivec4 screen_bounds_{0};
    bool eye_is_submerged_ = false;
};

}  // namespace decant
