#pragma once
// What a job needs of the host's memory, and what to say when that runs out.

#include <optional>
#include <string>

#include "sim/compute/backend.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// The particles that the taps add in the scene's duration.
double emitted_particles(const Scene& scene);

/// For a scene with this many particles, or for its waves.
double liquid_bytes(const Scene& scene, Backend backend, double particles);

/// Warns if the job will not fit, since the kernel may end it without a word, and sets the advice for if it does not.
void foresee_memory(const Scene& scene, Backend backend, std::optional<ivec2> picture_size = std::nullopt);

/// What takes the memory now, and how to need less.
void set_memory_advice(std::string advice);

/// It gives the limit and the advice.
std::string out_of_memory_message();

}  // namespace decant
