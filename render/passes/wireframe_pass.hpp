#pragma once

#include "render/liquid_geometry.hpp"

namespace decant {

/// Draws the edges of the liquid's front-facing triangles over the bound framebuffer.
class WireframePass {
public:
    void draw(const LiquidGeometry& liquid, const View& view);

private:
    gl::Program program_{"liquid.vert.glsl", "wireframe.frag.glsl"};
};

}  // namespace decant
