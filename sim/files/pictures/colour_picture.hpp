#pragma once

#include <glm/gtc/type_precision.hpp>
#include <memory>
#include <string>
#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// Red, green, blue and alpha as a file stores them. The first pixel is at the top left, where `uv` is 0.
struct ColourPicture {
    ivec2 size{0};
    std::vector<glm::u8vec4> pixels;

    /// From 0 to 1. It is bilinear, and clamped at the edges.
    [[nodiscard]] glm::vec4 at(vec2 uv) const;
    [[nodiscard]] ColourPicture resized(ivec2 new_size) const;
};

/// Reads a file or a bundled picture, or shares one that this thread has read and that is unchanged. Throws InputError.
std::shared_ptr<const ColourPicture> load_colour_picture(const std::string& path);

}  // namespace decant
