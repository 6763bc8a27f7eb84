#pragma once
// Intel's Open Image Denoise 2. Debian 12 does not have it, so it is loaded at run time where it is installed.

#include "render/output/image.hpp"
#include "render/path_tracer/film.hpp"

namespace decant {

bool open_image_denoise_is_installed();

/// Throws if it fails or is not installed.
RadianceImage open_image_denoise(const Film& film, float exposure);

}  // namespace decant
