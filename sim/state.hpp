#pragma once

#include "sim/particles.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/solids/solid.hpp"
#include "sim/whitewater/speck.hpp"

namespace decant {

/// All that a body carries from one step to the next.
struct BodyState {
    Pose pose;
    Twist velocity;         ///< about its centre of mass
    Twist support;          ///< the acceleration that other bodies gave it in the last step
    Twist pending_impulse;  ///< from particles that hit it after it had moved
    float carried_mass = 0;
};

/// Running totals since time 0.
struct Totals {
    int64_t steps = 0;
    int64_t seeded = 0;
    int64_t emitted = 0;
    int64_t drained = 0;
    int64_t lost = 0;
};

/// Empty in a scene of particles.
struct WaveState {
    double emitted_m3 = 0;
    double drained_m3 = 0;
    std::vector<double> depths;              ///< of the columns
    std::vector<std::vector<float>> fields;  ///< whichever the scene's models keep
    std::vector<Speck> drops;                ///< a river's
};

/// All that a simulation needs, beside its scene, to go on exactly as it would have.
struct SimulationState {
    double time = 0;
    Totals totals;
    float recent_body_speed = 0;
    std::vector<BodyState> bodies;
    Particles particles;
    WaveState waves;
    std::vector<Speck> specks;
};

}  // namespace decant
