#pragma once

#include "render/raster/common/liquid_geometry.hpp"

namespace decant {

/// Draws the edges of the liquid's front-facing triangles over the bound framebuffer.
class WireframePass {
public:
    void draw(const Frame& frame);

private:
    LiquidGeometry liquid_;
    gl::Program program_{"render/raster/common/liquid_geometry.vert.glsl",
                         "render/raster/overlays/wireframe.frag.glsl"};
};

}  // namespace decant
