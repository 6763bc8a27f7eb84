#pragma once

#include "render/gl/objects.hpp"

namespace decant {

/// Draws a tile of walnut planks, with mipmaps.
void draw_wood(gl::Target& tile);

}  // namespace decant
