#pragma once
// Changes to a scene while it runs. Liquid that they add counts as emitted, and liquid that they take as drained.

#include "sim/state/state.hpp"

namespace decant {

/// The state from which `next` goes on where `scene` was, or nothing if it must start again. Bodies stay where they
/// are unless the edit moved them, liquid makes way for new solids, and a container that is new or changed is filled.
std::optional<SimulationState> carry_over(const Scene& scene, SimulationState state, const Scene& next);

/// Replaces the liquid in each body that has a `fill`, where it now stands.
void refill(const Scene& scene, SimulationState& state);

}  // namespace decant
