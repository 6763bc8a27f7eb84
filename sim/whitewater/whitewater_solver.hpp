#pragma once

#include "sim/particles/particles.hpp"
#include "sim/particles/whitewater_particle.hpp"
#include "sim/solids/solid_set.hpp"
#include "sim/waves/water_field.hpp"

namespace decant {

/// Spray, foam and bubbles. They follow the liquid and never act on it.
class Whitewater {
public:
    virtual ~Whitewater() = default;

    /// Catches up with a step from `start` to `end` seconds. `box` is around the particles.
    virtual void follow(double start, double end, const SolidSet& solids, const ParticleView& particles,
                        const Box& box) = 0;
    virtual void follow(double start, double end, const SolidSet& solids, const WaterView& water) = 0;

    [[nodiscard]] virtual std::vector<Speck> specks() const = 0;
};

DECANT_PER_BACKEND(std::unique_ptr<Whitewater> make_whitewater(const Scene& scene, std::span<const Speck> specks))

}  // namespace decant
