#pragma once

#include "sim/solids/solid_set.hpp"

namespace decant {

/// A small box of a body, in the body's frame.
struct HullPart {
    vec3 centre;
    float solid_volume;
    float hollow_volume;  ///< which keeps water out until the body is swamped
    int body;
};

struct Hull {
    vec3 part_size{0};
    vec3 opening{0};  ///< the middle of its top
    float solid_volume = 0;
    float volume = 0;          ///< with its hollow
    float widest_section = 0;  ///< m², of its box
    bool is_sealed = false;
};

/// The bodies that water can push, cut into parts. Planes and terrain have none.
struct Hulls {
    Hulls(const Scene& scene, const SolidSet& solids);

    std::vector<Hull> bodies;
    std::vector<HullPart> parts;
};

}  // namespace decant
