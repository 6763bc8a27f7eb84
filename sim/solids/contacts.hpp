#pragma once
// Contacts between bodies, from their distance fields. Unlike convex hulls, these handle hollow shapes.

#include <span>
#include <vector>

#include "sim/core/packed.hpp"
#include "sim/scene/scene.hpp"
#include "sim/solids/solid.hpp"

namespace decant {

/// Spheres that sample a shape's surface, in its own frame.
std::vector<Sphere<>> surface_probes(const Shape& shape, int probes_across);

struct Contact {
    int body;
    int other;
    vec3 point;   ///< on `other`
    vec3 normal;  ///< out of `other`
    float gap;    ///< negative where they overlap
};

/// Appends a reduced set of the contacts at which `body`'s probes are within `reach` of `other`.
void find_contacts(const Solids& solids, int body, std::span<const Sphere<>> probes, int other, float reach,
                   std::vector<Contact>& contacts);

}  // namespace decant
