#pragma once

#include <filesystem>
#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// 8-bit sRGB, top row first.
struct Image {
    ivec2 size{0};
    std::vector<glm::u8vec3> pixels;
};

void write_png(const std::filesystem::path& path, const Image& image);

}  // namespace decant
