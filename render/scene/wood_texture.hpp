#pragma once

#include "render/scene/texture.hpp"

namespace decant {

/// A repeating tile of walnut planks, with the grain along x.
Texture make_wood_texture();

}  // namespace decant
