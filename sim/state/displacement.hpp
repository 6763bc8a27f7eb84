#pragma once
// Finds room for liquid whose place a body has taken.

#include <span>

#include "sim/particles/particles.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {

/// Moves each of the `displaced` particles to the lowest free place that it could flow to, which is usually the top of
/// its own pool. On its way it may pass through the `new_bodies`, but not through the `walls`. It does not end in one
/// of them. Throws InputError if there is no such place.
void make_way(Particles& particles, std::span<const size_t> displaced, const SolidSet& walls,
              std::span<const Body> new_bodies, vec3 up, float spacing);

}  // namespace decant
