#pragma once

#include <functional>

#include "sim/compute/profile.hpp"
#include "sim/steppers/liquid_stepper.hpp"

namespace decant {

/// A scene's liquid and bodies, on its own clock.
class Simulation {
public:
    Simulation(Scene scene, BackendChoice backend);
    /// Resumes from `state`, which an earlier simulation of the same scene gave.
    Simulation(Scene scene, BackendChoice backend, SimulationState state);
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;

    /// Takes even steps up to `time` seconds, or until `should_stop`. Throws SimulationError if it cannot go on.
    AdvanceResult advance_to(double time, const std::function<bool()>& should_stop = {});

    /// Makes a body kinematic. It reaches `pose` at `arrival` seconds, and stays there.
    void move_body(size_t body, const Pose& pose, double arrival);
    /// Lets a body with a density fall again.
    void release_body(size_t body);
    /// A force and a torque at the centre of mass, which act on a free body until the next call.
    void load_body(size_t body, const Twist& load);
    /// Gives the particles within the stirrer its velocity, once. On waves it presses the surface down until the next
    /// advance ends.
    void stir(Stirrer stirrer);
    /// Keyframes play from time 0 unless this moves their start, or stops them.
    void play_keyframes(std::optional<double> start) { bodies_.play_keyframes(start); }

    /// Returns `work()`. If the GPU fails in it and the choice of back end allows, the CPU takes the simulation over
    /// and `work` runs again.
    template <class Work>
    auto with_fallback(const Work& work) {
        try {
            return work();
        } catch (const DeviceError& error) {
            fall_back(error);
            return work();
        }
    }

    [[nodiscard]] Backend backend() const { return backend_; }
    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] bool is_asleep() const { return sleep_.is_asleep(); }
    [[nodiscard]] double time() const { return time_; }
    /// Seconds in a step of particles at rest.
    [[nodiscard]] double rest_step() const { return planner_.longest_step(0); }
    [[nodiscard]] const Totals& totals() const { return totals_; }
    [[nodiscard]] std::vector<Pose> poses() const;
    /// About each body's origin.
    [[nodiscard]] std::vector<Twist> body_velocities() const { return bodies_.origin_velocities(); }
    [[nodiscard]] const SolidSet& solids() const { return placed_ ? placed_->solids : bodies_.solids(); }
    /// Valid until the next step.
    [[nodiscard]] ParticleView view() const;
    [[nodiscard]] Particles particles() const;
    /// Null unless the scene has waves.
    [[nodiscard]] std::shared_ptr<const WaterField> water(bool stays_on_device = false) const;
    /// Whitewater, with a river's drops.
    [[nodiscard]] std::vector<WhitewaterParticle> whitewater() const;
    [[nodiscard]] SimulationState state() const;

private:
    /// Copies in the scene's coordinates, which are needed only if the local origin is not zero.
    struct Placed {
        SolidSet solids;
        Particles particles;
    };

    void load(const SimulationState& state);
    void keep_backup();
    void fall_back(const DeviceError& error);
    void place();
    void follow_liquid();
    void warn_of_fallen_bodies(AdvanceResult& result) const;
    void step(double end_time, AdvanceResult& result);
    void step_by(double dt, double end_time, AdvanceResult& result);
    [[nodiscard]] bool is_disturbed(double dt) const;

    BackendChoice backend_;
    /// A failed GPU gives nothing back, so the CPU goes on from this copy.
    SimulationState backup_;
    double backup_seconds_ = 0;  ///< that the copy took
    Stopwatch since_backup_;
    Scene scene_;
    Scene weighed_scene_;  ///< with densities in place of masses
    vec3 origin_;          ///< it follows the liquid, since floats are precise only near zero
    Scene local_scene_;    ///< counted from `origin_`, as are the solvers and the bodies
    StepPlanner planner_;
    Bodies bodies_;
    SleepMonitor sleep_;
    double time_ = 0;
    Totals totals_;
    std::unique_ptr<LiquidStepper> liquid_;
    std::optional<Placed> placed_;
};

}  // namespace decant
