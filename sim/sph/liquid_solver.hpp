#pragma once

#include <memory>
#include <span>

#include "sim/core/error.hpp"
#include "sim/particles/particles.hpp"
#include "sim/particles/pocket.hpp"
#include "sim/scene/bounds.hpp"
#include "sim/solids/solid_set.hpp"
#include "sim/sph/liquid_table.hpp"

namespace decant {

/// One step's parameters. StepPlanner derives them from the scene. With several liquids, density, viscosity and
/// cohesion are the greatest of any.
struct StepParameters {
    SolverMethod method = SolverMethod::isph;
    float dt = 0;
    float spacing = 0;
    float density = 0;  ///< at rest, kg/m³
    float particle_mass = 0;
    vec3 gravity{0};
    vec3 frame_velocity{0};  ///< of the wet walls, on average. Speeds and their limits are relative to it.
    float viscosity = 0;     ///< kinematic, m²/s
    bool has_implicit_viscosity = false;
    float subgrid_viscosity = 0;     ///< m²/s; the artificial one of DFSPH and Müller's method
    float cohesion = 0;              ///< m/s²
    float contact_cosine = 0;        ///< of the liquid's contact angle
    float hysteresis_sine = 0;       ///< of half its hysteresis
    float tolerance = 0;             ///< on mean compression
    int max_iterations = 0;          ///< of a pressure solve
    float correction_rate = 0;       ///< 1/s at which compression is undone; in calm liquid, for the projection
    float warm_start_weight = 0;     ///< of the last pressure in the next solve's first guess
    float mean_pressure_weight = 0;  ///< of its running mean, likewise
    float sound_speed = 0;           ///< m/s; DFSPH has none
    float speed_limit = 0;           ///< pressure accelerates no particle beyond this
    float speed_unit = 0;            ///< a typical speed, which scales fixed-point sums
    float atmosphere_pa = 0;         ///< liquid under more suction than this boils
    bool traps_air = false;
    Bounds bounds{};
    bool only_packs = false;  ///< before the clock starts, when liquids neither mix nor pull on each other
    uint32_t index = 0;       ///< of the step, which seeds its random numbers
};

/// Speeds are relative to the frame that the solver was last given.
struct ParticleStatistics {
    Box box = Box::empty();
    float max_speed = 0;          ///< m/s, of particles that are not isolated
    float max_suction_speed = 0;  ///< m/s, of those whose suction exceeds their dynamic pressure
    float pressure = 0;           ///< over density, m²/s², at the floor of the largest pool
    float max_density = 0;        ///< over rest density
};

struct ForceResult {
    float density_error = 0;
    int iterations = 0;
    std::vector<LiquidImpulse> impulses;
    std::vector<Sphere<>> bubbles{};  ///< the pockets of air that have become too small to follow
};

/// A step would give no true result. The liquid is left as it was before it.
class SolverFailure : public SimulationError {
public:
    using SimulationError::SimulationError;
};

struct AdvectionResult {
    int lost = 0;
    int drained = 0;
    int non_finite = 0;
    std::vector<LiquidImpulse> impulses;
};

/// The liquid at a point, from the particles that no wall hides.
struct LiquidSample {
    float density = 0;        ///< over the rest density; a wall adds nothing to it
    float pressure_pa = 0;    ///< the mean of the particles' own
    float extrapolation = 0;  ///< what their pressure gradients add on the way to the point, over the reference density
    float compression = 0;    ///< the mean of the particles' excess over the rest density
    float max_speed = 0;      ///< of the particles in the step's frame, m/s
    float dryness = 0;        ///< from 0 in the liquid to 1 in the air
    float air_pa = 0;         ///< what trapped air adds to the pressure
};

/// An infinite cylinder that drags the liquid within it.
struct Stirrer {
    vec3 point{0};
    vec3 direction{0, 1, 0};  ///< of unit length
    float radius = 0;
    vec3 velocity{0};
};

/// The short cylinder beyond a tap's mouth, in which liquid keeps the tap's velocity.
struct Nozzle {
    vec3 mouth{0};
    vec3 direction{0, -1, 0};  ///< of unit length
    float radius = 0;
    float length = 0;
    vec3 velocity{0};  ///< the jet's, with that of the body that carries the tap
};

/// What a tap gives in a step, as trapped air feels it.
struct TapFlow {
    vec3 mouth{0};
    vec3 direction{0, -1, 0};  ///< of unit length
    float radius = 0;
    float volume_m3 = 0;  ///< for air, at the atmosphere's pressure
    bool is_air = false;
};

/// What the open taps do in a step, and the foam that it makes.
struct Inflow {
    std::vector<Nozzle> nozzles{};
    Particles emitted;
};

/// The SPH solver on one back end. A step is solve_velocities() and then advect_particles(), with free bodies
/// integrated in between.
class LiquidSolver {
public:
    virtual ~LiquidSolver() = default;

    virtual void set_particles(const Particles& particles) = 0;
    /// It holds for the statistics from the next change of the particles on.
    virtual void set_frame_velocity(vec3 velocity) = 0;
    [[nodiscard]] virtual Particles particles() const = 0;
    [[nodiscard]] virtual ParticleView view() const = 0;
    [[nodiscard]] virtual const ParticleStatistics& statistics() const = 0;

    /// Only the projection traps air.
    virtual void set_air(const AirState&) {}
    [[nodiscard]] virtual AirState air() const { return {}; }

    /// The projection throws a SolverFailure if it cannot meet its tolerance.
    virtual ForceResult solve_velocities(const StepParameters& step, const SolidSet& solids,
                                         std::span<const TapFlow> taps) = 0;
    /// The foam that the last solve has made, with no ids yet.
    virtual Particles entrain_air(const StepParameters&) { return {}; }
    virtual AdvectionResult advect_particles(const StepParameters& step, const SolidSet& solids,
                                             const Inflow& inflow) = 0;

    virtual std::vector<LiquidSample> sample(std::span<const vec3> points, const SolidSet& solids) = 0;

    virtual void stir(const Stirrer& stirrer) = 0;

    /// Zeroes velocities and pressures.
    virtual void bring_to_rest() = 0;
};

DECANT_PER_BACKEND(std::unique_ptr<LiquidSolver> make_isph_solver(float spacing, std::span<const Box> drains,
                                                                  const LiquidTable& liquids))
/// It runs Müller's method too.
DECANT_PER_BACKEND(std::unique_ptr<LiquidSolver> make_dfsph_solver(float spacing, std::span<const Box> drains))

}  // namespace decant
