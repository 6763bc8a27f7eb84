#pragma once
// Contacts between bodies, from their distance fields. Unlike convex hulls, these know that a glass is hollow.

#include <span>
#include <vector>

#include "sim/scene/scene.hpp"
#include "sim/solids/solid.hpp"

namespace decant {

/// Balls that trace a shape's surface, in its own frame. `w` is the radius.
std::vector<Record> surface_probes(const Shape& shape, int probes_across);

struct Contact {
    int body;
    int other;
    vec3 point;   ///< on `other`
    vec3 normal;  ///< out of `other`
    float gap;    ///< negative where they overlap
};

/// Appends a well-spread few of the places where `body`'s probes come within `reach` of `other`.
void find_contacts(const Solids& solids, int body, std::span<const Record> probes, int other, float reach,
                   std::vector<Contact>& contacts);

}  // namespace decant
