#pragma once

#include "sim/solids/solid_set.hpp"

namespace decant {

/// One cell of a body's volume, in the body's frame.
struct HullPart {
    vec3 centre;
    float solid_volume;
    float cavity_volume;  ///< which displaces water until the body is flooded
    int body;
};

struct Hull {
    vec3 part_size{0};
    vec3 opening{0};  ///< the middle of its top
    float solid_volume = 0;
    float volume = 0;          ///< including its cavity
    float widest_section = 0;  ///< m², of its box
    bool is_sealed = false;
};

/// The bodies that can float, divided into cells. Planes and terrain have none.
struct Hulls {
    Hulls(const Scene& scene, const SolidSet& solids);

    std::vector<Hull> bodies;
    std::vector<HullPart> parts;
};

}  // namespace decant
