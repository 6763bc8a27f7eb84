#pragma once

#include "render/raster/common/liquid_geometry.hpp"

namespace decant {

/// Records, for each pixel of a view, where the liquid first and last begins and ends. layers.glsl reads that.
class LayersPass {
public:
    void draw(const LiquidGeometry& liquid, const View& view);
    void bind(gl::Program& program) const;

    [[nodiscard]] const View& view() const { return view_; }

private:
    gl::Program program_{"render/raster/common/liquid_geometry.vert.glsl",
                         "render/raster/mesh/depth_layers/depth_layers.frag.glsl"};
    gl::Target layers_{{GL_RGBA32F, GL_RGBA32F}};
    View view_;
    vec2 depth_range_{0};
    glm::ivec4 cover_{0};
    bool eye_is_submerged_ = false;
};

}  // namespace decant
