#pragma once

#include "render/path_tracer/film.hpp"

namespace decant {

/// Evens out the light on matte surfaces, and keeps their texture, their edges and any shadow that stands out of the
/// noise. It is Dammertz's à-trous filter (2010), guided by variance as in Schied et al. 2017.
void apply_guided_filter(Film& film);

}  // namespace decant
