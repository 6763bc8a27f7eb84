#pragma once

#include "render/output/image.hpp"

namespace decant {

/// The mean SSIM of two images' luma (Wang et al. 2004), from pixel `low` up to `high`. It is 1 if they are equal.
double structural_similarity(const Image& first, const Image& second, ivec2 low, ivec2 high);

}  // namespace decant
