#pragma once

#include "sim/files/models/distance_field.hpp"

namespace decant {

/// For each node, whether particles there are kept from running off while y points up. They pass no seam that is much
/// narrower than their `spacing`.
std::vector<bool> find_cavity(const DistanceField& field, float spacing);

}  // namespace decant
