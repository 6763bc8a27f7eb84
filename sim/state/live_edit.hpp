#pragma once
// Edits to a running scene. Liquid that they add counts as emitted, and liquid that they remove as drained.

#include "sim/state/state.hpp"

namespace decant {

/// The state from which `next` continues `scene`, or nothing if it must restart. Bodies stay where they are unless the
/// edit moved them, and then they take their liquid along. Other liquid makes way for them and for new bodies. A
/// container that is new or changed gets its `fill`. Throws InputError if sealed liquid has no room to make way.
std::optional<SimulationState> carry_over(const Scene& scene, SimulationState state, const Scene& next);

/// Replaces the liquid in each body that has a `fill`, where it now stands.
/// `liquid`, if given, names one for all of them.
void refill(Scene scene, SimulationState& state, const std::string& liquid = "");

}  // namespace decant
