#pragma once

#include "sim/simulation.hpp"

namespace decant {

struct Measurements {
    double kinetic_energy = 0;    ///< J
    double potential_energy = 0;  ///< J, zero at the origin
    std::vector<double> volumes;  ///< m³ of liquid inside each body; 0 unless it is a container
};

Measurements measure(const Scene& scene, const Particles& particles, std::span<const Pose> poses);

}  // namespace decant
