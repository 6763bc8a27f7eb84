#pragma once

#include "sim/sph/liquid_solver.hpp"

namespace decant {

/// The speed at which `flow`, m³/s, leaves the emitter.
float jet_speed(const Emitter& emitter, double flow, float spacing);

/// Of an emitter at rest, in a step from `from` to `to` seconds during which it is open.
Nozzle nozzle_of(const Emitter& emitter, float spacing, double from, double to);

/// The emitter as it goes on from `time` with a constant flow. Its particles keep their distance from earlier ones.
Emitter with_flow(Emitter emitter, double flow, float spacing, double time);

enum class Outlet { free, submerged, blocked };

/// A tap is blocked while the liquid around it is all under more pressure, or more compressed, than anything but a full
/// vessel could make it. Waits for the device.
Outlet outlet_of(const Nozzle& nozzle, const StepParameters& step, LiquidSolver& liquid, const SolidSet& solids);

/// Whether the tap is in a sealed container that holds all of its volume. outlet_of() alone would let a fast jet
/// put in a few percent more.
bool fills_sealed_container(const Nozzle& nozzle, const Scene& scene, const SolidSet& solids,
                            const LiquidSolver& liquid);

/// The particles that the emitter releases after `from` and up to `to` seconds, at their positions at `to`. It depends
/// only on the times, so the flow rate is exact for any steps.
std::vector<vec3> emit(const Emitter& emitter, float spacing, const SolidSet& solids, double from, double to);

}  // namespace decant
