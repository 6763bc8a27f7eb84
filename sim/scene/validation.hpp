#pragma once

#include <string>
#include <vector>

#include "sim/scene/scene.hpp"

namespace decant {

inline constexpr double max_particles = 5e7;

struct Diagnostic {
    bool is_error = true;
    std::string pointer;  ///< a JSON pointer to the value at fault
    std::string cause;
};

/// Errors and warnings about combinations of values that are each in range. Bodies before `first_body` are not checked,
/// and pointers count from it.
std::vector<Diagnostic> validate(const Scene& scene, size_t first_body = 0);

}  // namespace decant
