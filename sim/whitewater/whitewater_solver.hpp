#pragma once

#include "sim/particles/particles.hpp"
#include "sim/particles/whitewater_particle.hpp"
#include "sim/scene/bounds.hpp"
#include "sim/solids/solid_set.hpp"
#include "sim/waves/water_field.hpp"

namespace decant {

/// Spray, foam and bubbles. They are one-way coupled: they follow the liquid and never act on it.
class WhitewaterSolver {
public:
    virtual ~WhitewaterSolver() = default;

    virtual void set_gravity(vec3 gravity) = 0;
    virtual void set_bounds(const Bounds& bounds) = 0;
    /// Each is split into bubbles of the size that whitewater has.
    virtual void add_bubbles(std::span<const Sphere<>> bubbles) = 0;

    /// Advances with a step of the liquid from `start` to `end` seconds. `box` bounds the particles.
    virtual void update(double start, double end, const SolidSet& solids, const ParticleView& particles,
                        const Box& box) = 0;
    virtual void update(double start, double end, const SolidSet& solids, const WaterView& water) = 0;

    /// Whether there is no whitewater, and the scene makes none by itself.
    [[nodiscard]] virtual bool is_idle() const = 0;
    [[nodiscard]] virtual std::vector<WhitewaterParticle> whitewater() const = 0;
};

DECANT_PER_BACKEND(std::unique_ptr<WhitewaterSolver> make_whitewater_solver(
    const Scene& scene, std::span<const WhitewaterParticle> whitewater))

}  // namespace decant
