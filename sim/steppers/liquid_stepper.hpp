#pragma once
// A scene's liquid is either particles or open water. Each kind has a stepper, which advances it with the bodies.

#include <memory>
#include <set>

#include "sim/sph/time_step.hpp"
#include "sim/state/state.hpp"
#include "sim/whitewater/whitewater_solver.hpp"

namespace decant {

/// Of one call of Simulation::advance_to().
struct AdvanceResult : Readings {
    int64_t iterations = 0;  ///< of both pressure solves
    int64_t particle_steps = 0;
    std::set<std::string> warnings;  ///< of taps that had no room, and of what has fallen out of the scene
};

/// The end of a warning about something that has fallen out of the scene.
inline constexpr std::string_view how_to_catch = "a body of the shape \"plane\" would catch it";

SimulationError not_finite(double time, const std::string& what);

/// What a stepper borrows from its simulation.
struct SimulationParts {
    Backend backend;
    const Scene& scene;  ///< counted from the local origin, as are the bodies
    Bodies& bodies;
    Totals& totals;
    SleepMonitor& sleep;
};

/// In seconds. `end` is `start` plus `dt`, but for the rounding that makes an advance's last step end on time.
struct TimeStep {
    double start;
    double end;
    double dt;
    bool is_last;  ///< of its advance
};

class LiquidStepper {
public:
    virtual ~LiquidStepper() = default;

    /// Puts in the liquid that the scene starts with, if the stepper was not made with it.
    virtual void seed() {}
    /// In seconds, and at most `limit`.
    [[nodiscard]] virtual double longest_step(double time, double limit) = 0;
    /// The bodies have begun this step, and it ends theirs. It adds the loads' integrals over the step to `result`.
    /// If it throws a SolverFailure, it has changed nothing.
    virtual void step(const TimeStep& step, AdvanceResult& result) = 0;
    virtual void stir(const Stirrer& stirrer) = 0;
    /// Fills in the parts of `state` that the liquid holds.
    virtual void save(SimulationState& state) const = 0;

    /// Around the particles, if there are any.
    [[nodiscard]] virtual std::optional<Box> particle_box() const { return std::nullopt; }
    /// Valid until the next step.
    [[nodiscard]] virtual ParticleView view() const = 0;
    [[nodiscard]] virtual Particles particles() const { return {}; }
    /// Null for particles.
    [[nodiscard]] virtual std::shared_ptr<const WaterField> water(bool /*stays_on_device*/) const { return nullptr; }
    /// With a river's drops.
    [[nodiscard]] virtual std::vector<WhitewaterParticle> whitewater() const {
        return whitewater_solver_->whitewater();
    }

protected:
    LiquidStepper(const SimulationParts& parts, const SimulationState& state);

    /// Adds the impulses' forces and torques, about each body's origin.
    void add_impulses(std::span<const LiquidImpulse> impulses, Loads& loads) const;

    const Scene& scene_;
    Bodies& bodies_;
    std::unique_ptr<WhitewaterSolver> whitewater_solver_;
};

/// Both go on from `state`.
std::unique_ptr<LiquidStepper> make_particle_stepper(const SimulationParts& parts, const StepPlanner& planner,
                                                     const SimulationState& state);
std::unique_ptr<LiquidStepper> make_open_water_stepper(const SimulationParts& parts, const SimulationState& state);

}  // namespace decant
