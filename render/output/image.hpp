#pragma once

#include <filesystem>
#include <vector>

#include "sim/core/math.hpp"

namespace decant {

struct Scene;

inline constexpr int max_image_side = 8192;

/// 8-bit sRGB, top row first.
struct Image {
    ivec2 size{0};
    std::vector<glm::u8vec3> pixels;
};

/// Linear radiance with the primaries of sRGB, top row first.
struct RadianceImage {
    ivec2 size{0};
    std::vector<vec3> pixels;

    [[nodiscard]] Image tone_mapped(const Scene& scene) const;
};

void write_png(const std::filesystem::path& path, const Image& image);

/// In half floats, times the exposure and with no tone curve.
void write_exr(const std::filesystem::path& path, const RadianceImage& image, float exposure);

}  // namespace decant
