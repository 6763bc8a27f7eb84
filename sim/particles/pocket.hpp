#pragma once
// Air that liquid and solids cut off from the sky.

#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// Pockets are numbered from 1, and 0 is the sky. Beyond this many, the smallest are not followed.
inline constexpr int max_pockets = 64;

struct Pocket {
    double gas_m3 = 0;       ///< the volume that it would have at the atmosphere's pressure
    double volume_m3 = 0;    ///< it changes by the flux through its boundary alone
    double pressure_pa = 0;  ///< above the atmosphere's
    vec3 centre{0};          ///< of its free surface
    /// The pocket that the pressure of the liquid around it is counted from. That is the largest one of a vessel that
    /// solids seal all round, and elsewhere the sky.
    int reference = 0;
};

struct AirState {
    std::vector<Pocket> pockets;  ///< from number 1 on
    float staleness = 1;          ///< of the last search for pockets. The next is due at 1.
    float vigil_steps = 0;        ///< of liquid at rest, for which every step still searches
};

}  // namespace decant
