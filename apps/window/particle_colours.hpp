#pragma once

#include "apps/window/simulation_input.hpp"

namespace decant {

/// sRGB from dark blue to yellow, ever lighter, for a share from 0 to 1.
vec3 scale_colour(float share);

/// Colours each particle by a quantity in SI units. `range` widens to hold nearly all of them, and narrows slowly.
std::vector<Bead> beads_of(const Particles& particles, const Liquid& liquid, Shown quantity, vec2& range);

}  // namespace decant
