#pragma once
// What a scene needs of the host's memory, and how much there is.

#include <string>

#include "sim/compute/backend.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

struct MemoryLimit {
    double bytes;
    const char* source;  ///< such as "this machine has"
};

/// The least of the machine's, the control group's and the address space's.
MemoryLimit memory_limit();

std::string size_text(double bytes);

/// The particles that the taps add in the scene's duration.
double emitted_particles(const Scene& scene);

/// The most particles that the scene is likely to have in its duration.
double expected_particles(const Scene& scene);

/// For a scene with this many particles, or for its waves.
double liquid_bytes(const Scene& scene, Backend backend, double particles);

}  // namespace decant
