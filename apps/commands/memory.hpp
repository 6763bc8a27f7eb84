#pragma once
// What to say when a job's memory may run out, or has.

#include <optional>
#include <string>

#include "sim/state/memory.hpp"

namespace decant {

/// Warns if the job will not fit, since the kernel may end it without a word, and sets the advice for if it does not.
void foresee_memory(const Scene& scene, Backend backend, std::optional<ivec2> picture_size = std::nullopt);

/// What takes the memory now, and how to need less.
void set_memory_advice(std::string advice);

/// It gives the limit and the advice.
std::string out_of_memory_message();

}  // namespace decant
