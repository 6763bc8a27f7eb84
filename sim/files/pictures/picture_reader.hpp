#pragma once
// The pictures that scenes name. The first pixel is at the top left. A damaged or cut file throws InputError.

#include <vector>

#include "sim/core/math.hpp"
#include "sim/files/io/bytes.hpp"
#include "sim/files/pictures/colour_picture.hpp"

namespace decant {

inline constexpr size_t max_picture_bytes = size_t{1} << 30U;

struct GreyPicture {
    ivec2 size{0};
    uint16_t white = UINT16_MAX;
    std::vector<uint16_t> levels;
};

struct RadiancePicture {
    ivec2 size{0};
    std::vector<vec3> radiances;
};

/// PNG, JPEG, BMP, TGA or PGM.
GreyPicture parse_grey_picture(const ByteReader& file);

/// PNG, JPEG, BMP or TGA. One that is over 2048 pixels a side is scaled down to that.
ColourPicture parse_colour_picture(const ByteReader& file);

/// A Radiance .hdr file.
RadiancePicture parse_radiance_picture(const ByteReader& file);

}  // namespace decant
