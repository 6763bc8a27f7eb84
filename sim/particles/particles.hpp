#pragma once

#include <vector>

#include "sim/compute/backend.hpp"
#include "sim/particles/attributes.hpp"

namespace decant {

template <class T>
using HostArray = std::vector<T>;

/// Particles in host memory.
struct Particles : ParticleArrays<HostArray> {
    [[nodiscard]] size_t size() const { return positions.size(); }

    void add(vec3 position, vec3 velocity, uint32_t id) {
        for_each_attribute([](const auto& attribute, auto& array) { array.push_back(attribute.initial_value); }, *this);
        positions.back().position = position;
        velocities.back().velocity = velocity;
        ids.back() = id;
    }

    /// Appends a copy of one particle of `other`.
    void add(const Particles& other, size_t index) {
        for_each_attribute([index](const auto&, auto& to, const auto& from) { to.push_back(from[index]); }, *this,
                           other);
    }
};

/// A view of particles in the address space of `memory`. The cpu back end's is the host's.
struct ParticleView {
    Backend memory = Backend::cpu;
    const PositionPressure<>* positions = nullptr;
    const VelocityDensity<>* velocities = nullptr;
    int count = 0;
    float spacing = 0;  ///< each stands for spacing³ of liquid
};

inline ParticleView view_of(const Particles& particles, float spacing) {
    return {Backend::cpu, particles.positions.data(), particles.velocities.data(), static_cast<int>(particles.size()),
            spacing};
}

}  // namespace decant
