#pragma once

#include <memory>
#include <span>

#include "sim/particles/particles.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {

/// One step's constants. StepPlanner derives them from the scene.
struct Step {
    SolverMethod method = SolverMethod::dfsph;
    float dt = 0;
    float spacing = 0;
    float particle_mass = 0;
    vec3 gravity{0};
    float viscosity = 0;          ///< kinematic, m²/s
    bool is_thick = false;        ///< whether that needs the implicit solve
    float subgrid_viscosity = 0;  ///< m²/s; damps motion finer than the particles resolve
    float cohesion = 0;           ///< m/s²
    float adhesion = 0;           ///< m/s²
    float tolerance = 0;          ///< on mean compression
    float correction_rate = 0;    ///< 1/s at which compression is undone
    float warm_share = 0;         ///< of the last pressure, which starts the next solve
    float slow_share = 0;         ///< of its slow mean, likewise
    float sound_speed = 0;        ///< Müller's method only
    float speed_limit = 0;        ///< pressure speeds no particle up beyond this
    float speed_unit = 0;         ///< a typical speed, which scales fixed-point sums
    Box bounds;
};

struct Survey {
    Box box = Box::empty();
    float fastest = 0;   ///< m/s, of particles that are not alone
    float pressure = 0;  ///< over density, m²/s², at the foot of the main pool
    float densest = 0;   ///< over rest density
};

struct Acceleration {
    float density_error = 0;
    int iterations = 0;
    std::vector<LiquidPush> pushes;
};

struct Movement {
    int lost = 0;
    int drained = 0;
    int non_finite = 0;
    std::vector<LiquidPush> pushes;
};

/// A rod without end that drags the liquid near it along.
struct Stirrer {
    vec3 point{0};
    vec3 direction{0, 1, 0};  ///< of unit length
    float radius = 0;
    vec3 velocity{0};
};

/// The particles and their physics, on one back end. A step is accelerate(), then move(); free bodies move between.
class LiquidSolver {
public:
    virtual ~LiquidSolver() = default;

    virtual void set_particles(const Particles& particles) = 0;
    [[nodiscard]] virtual Particles particles() const = 0;
    [[nodiscard]] virtual ParticleView view() const = 0;
    [[nodiscard]] virtual const Survey& survey() const = 0;

    virtual Acceleration accelerate(const Step& step, const SolidSet& solids) = 0;
    virtual Movement move(const Step& step, const SolidSet& solids, const Particles& emitted) = 0;

    virtual void stir(const Stirrer& stirrer) = 0;

    /// Zeroes velocities and pressures.
    virtual void calm() = 0;
};

DECANT_PER_BACKEND(std::unique_ptr<LiquidSolver> make_liquid_solver(float spacing, std::span<const Box> drains))

}  // namespace decant
