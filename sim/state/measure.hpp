#pragma once

#include <array>

#include "sim/state/state.hpp"

namespace decant {

struct Measurements {
    double mass = 0;              ///< kg
    double kinetic_energy = 0;    ///< J
    double potential_energy = 0;  ///< J, zero at the origin
    std::vector<double> volumes;  ///< m³ of liquid inside each body; 0 unless it is a container
    std::vector<std::array<double, max_liquids>> liquid_volumes;  ///< the same, of each liquid
};

/// The potential energy is under the gravity at `time`.
Measurements measure(const Scene& scene, const Particles& particles, std::span<const Pose> poses, double time = 0);

/// m³ in the columns of a scene with waves, and in a river's drops.
double water_volume(const Scene& scene, const WaveState& waves);

}  // namespace decant
