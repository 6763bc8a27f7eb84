#pragma once

#include <vector>

#include "sim/compute/backend.hpp"
#include "sim/core/math.hpp"

namespace decant {

/// Particles in host memory. Every array has one item for each.
struct Particles {
    std::vector<Record> positions;   ///< w: pressure over rest density, m²/s²
    std::vector<Record> velocities;  ///< w: density over rest density
    std::vector<uint32_t> ids;
    /// What starts the next step's solves: the last implicit viscous acceleration, and in w a slow mean of pressure.
    std::vector<Record> memories;

    [[nodiscard]] size_t size() const { return positions.size(); }

    void add(vec3 position, vec3 velocity, uint32_t id) {
        positions.push_back({position, 0});
        velocities.push_back({velocity, 1});
        ids.push_back(id);
        memories.push_back({});
    }
};

/// Particles where they lie, in `memory`'s address space. The cpu back end's is the host's.
struct ParticleView {
    Backend memory = Backend::cpu;
    const Record* positions = nullptr;
    const Record* velocities = nullptr;
    int count = 0;
    float spacing = 0;  ///< each stands for spacing³ of liquid
};

inline ParticleView view_of(const Particles& particles, float spacing) {
    return {Backend::cpu, particles.positions.data(), particles.velocities.data(), static_cast<int>(particles.size()),
            spacing};
}

}  // namespace decant
