#include <fmt/format.h>

#include <numeric>

#include "sim/scene/liquids.hpp"
#include "sim/scene/sources.hpp"
#include "sim/scene/validation.hpp"
#include "sim/sph/emitters.hpp"
#include "sim/sph/seeding.hpp"
#include "sim/sph/smoothing.hpp"
#include "sim/sph/start.hpp"
#include "sim/steppers/liquid_stepper.hpp"

namespace decant {
namespace {

std::unique_ptr<LiquidSolver> make_liquid_solver(const Scene& scene, Backend backend) {
    if (scene.solver.method != SolverMethod::isph)
        return DECANT_DISPATCH(backend, make_dfsph_solver(scene.liquid.spacing, scene.drains));
    return DECANT_DISPATCH(backend, make_isph_solver(scene.liquid.spacing, scene.drains, make_liquid_table(scene)));
}

class ParticleStepper final : public LiquidStepper {
public:
    ParticleStepper(const SimulationParts& parts, const StepPlanner& planner, const SimulationState& state)
        : LiquidStepper(parts, state),
          totals_(parts.totals),
          sleep_(parts.sleep),
          planner_(planner),
          liquid_(make_liquid_solver(scene_, parts.backend)),
          recent_body_speed_(state.recent_body_speed),
          probe_pressures_(state.probe_pressures) {
        liquid_->set_frame_velocity(bodies_.frame_velocity());
        liquid_->set_particles(state.particles);
        liquid_->set_air(state.air);
    }

    void seed() override {
        Particles seeded = seed_particles(scene_);
        totals_.seeded = std::ssize(seeded);
        totals_.drained = start_liquid(*liquid_, std::move(seeded), scene_, planner_, bodies_);
    }

    double longest_step(double time, double limit) override {
        planner_.set_gravity(gravity_at(scene_, time));
        const ParticleStatistics& liquid = liquid_->statistics();
        float speed = liquid.max_speed;
        const double dt = planner_.longest_step(speed);
        for (const Emitter& emitter : scene_.emitters) {
            if (time + dt < emitter.start || time > emitter.stop) continue;
            speed = std::max(speed, jet_speed(emitter, peak_flow(emitter, time, time + dt), scene_.liquid.spacing));
        }
        return bodies_.limit_step(time, std::min(planner_.longest_step(liquid, speed), limit), liquid.box,
                                  planner_.max_displacement());
    }

    void step(const TimeStep& step, AdvanceResult& result) override {
        const float body_speed = recent_body_speed_in(step);
        const StepParameters parameters = plan(step, body_speed);
        const ForceResult forces = liquid_->solve_velocities(parameters, bodies_.solids(), tap_flows(step));
        recent_body_speed_ = body_speed;
        result.particle_steps += liquid_->view().count;
        bodies_.integrate(forces.impulses, step.dt);
        liquid_->set_frame_velocity(bodies_.frame_velocity());
        Loads loads(scene_);
        read_probes(parameters, loads);
        const Inflow inflow = run_emitters(parameters, step, result);
        const AdvectionResult advection = liquid_->advect_particles(parameters, bodies_.solids(), inflow);
        add_impulses(forces.impulses, loads);
        add_impulses(advection.impulses, loads);
        result.add(loads, 1);
        bodies_.end_step(advection.impulses);
        update_whitewater(parameters, step, forces.bubbles);

        totals_.emitted += std::ssize(inflow.emitted);
        report_solve(parameters, forces, result);
        report_advection(advection, step.end, result);
        if (!whitewater_solver_->is_idle()) sleep_.disturb(step.end);
        if (sleep_.state().disturbed_at < step.end)
            sleep_.observe(parameters, step.end, *liquid_, bodies_.solids(), loads);
        if (sleep_.is_asleep()) zero_velocities();
    }

    void stir(const Stirrer& stirrer) override { liquid_->stir(stirrer); }

    void save(SimulationState& state) const override {
        state.recent_body_speed = recent_body_speed_;
        state.particles = liquid_->particles();
        state.air = liquid_->air();
        state.whitewater = whitewater();
        state.probe_pressures = probe_pressures_;
    }

    [[nodiscard]] std::optional<Box> particle_box() const override {
        return liquid_->view().count > 0 ? std::optional(liquid_->statistics().box) : std::nullopt;
    }

    [[nodiscard]] ParticleView view() const override { return liquid_->view(); }
    [[nodiscard]] Particles particles() const override { return liquid_->particles(); }

private:
    /// Liquid that a body has thrown keeps moving after the body stops, so the body's speed decays slowly.
    [[nodiscard]] float recent_body_speed_in(const TimeStep& step) const {
        constexpr double decay_steps = 100;
        const auto decay =
            static_cast<float>(std::exp(-step.dt / (decay_steps * planner_.longest_step(recent_body_speed_))));
        const Box liquid_bounds = liquid_->statistics().box.grown(2 * scene_.liquid.spacing);
        return std::max(decay * recent_body_speed_, bodies_.max_speed_near(liquid_bounds, step.dt));
    }

    StepParameters plan(const TimeStep& step, float body_speed) {
        planner_.set_gravity(gravity_at(scene_, step.start + step.dt / 2));
        StepParameters parameters = planner_.plan(step.dt, liquid_->statistics(), body_speed, bodies_.frame_velocity());
        parameters.bounds = bodies_.bounds();
        parameters.index = static_cast<uint32_t>(totals_.steps);
        return parameters;
    }

    void read_probes(const StepParameters& step, Loads& loads) {
        if (scene_.probes.empty()) return;
        std::vector<vec3> points;
        for (const Probe& probe : scene_.probes) points.push_back(probe.position);
        const std::vector<LiquidSample> samples = liquid_->sample(points, bodies_.solids());
        probe_pressures_.resize(samples.size());
        for (size_t k = 0; k < samples.size(); ++k) {
            const double pressure =
                samples[k].pressure_pa + samples[k].extrapolation * step.density + samples[k].air_pa;
            // Each particle that runs into a wall brings its momentum all at once. So nothing is resolved that is
            // quicker than liquid crosses the probe, and a reading is spread over that time. Slow liquid brings next to
            // nothing.
            const double speed = samples[k].max_speed;
            const double lag = std::min(kernel_radius * step.spacing / (speed + tiny),
                                        planner_.longest_step(0) * squared(std::min(speed / step.speed_unit, 1.0)));
            probe_pressures_[k] += (pressure - probe_pressures_[k]) * step.dt / (step.dt + lag);
            loads.pressures[k] += step.dt * probe_pressures_[k];
        }
    }

    [[nodiscard]] std::vector<TapFlow> tap_flows(const TimeStep& step) const {
        std::vector<TapFlow> flows;
        for (const Emitter& emitter : scene_.emitters) {
            const double volume = emitted_volume(emitter, step.end) - emitted_volume(emitter, step.start);
            if (volume == 0) continue;
            const std::optional<size_t> carrier = carrier_of(scene_, emitter);
            const Pose pose = carrier ? bodies_.states()[*carrier].pose : Pose();
            flows.push_back({pose.to_world(emitter.position), normalize(pose.rotation * dvec3(emitter.direction)),
                             emitter.radius, static_cast<float>(volume), emitter.air});
        }
        return flows;
    }

    Inflow run_emitters(const StepParameters& parameters, const TimeStep& step, AdvanceResult& result) {
        Inflow inflow{.emitted = liquid_->entrain_air(parameters)};
        for (size_t index = 0; index < scene_.emitters.size(); ++index) {
            const Emitter& emitter = scene_.emitters[index];
            if (emitter.air || emitted_volume(emitter, step.end) == emitted_volume(emitter, step.start)) continue;
            if (!run_emitter(emitter, parameters, step.start, step.end, inflow))
                result.warnings.insert(
                    fmt::format("emitters[{}] has no room for more liquid, and waits until it has", index));
        }
        std::vector<uint32_t>& ids = inflow.emitted.ids;
        std::iota(ids.begin(), ids.end(), static_cast<uint32_t>(totals_.seeded + totals_.emitted));
        return inflow;
    }

    /// Adds the tap's particles to `inflow`. Returns false if it has no room for them.
    bool run_emitter(Emitter emitter, const StepParameters& step, double start, double end, Inflow& inflow) {
        const std::optional<size_t> carrier = carrier_of(scene_, emitter);
        if (carrier) emitter = carried_to(emitter, bodies_.states()[*carrier].pose);
        const auto carried = [&](vec3 point) {
            if (!carrier) return point;
            const Solid& solid = bodies_.solids().items[*carrier];
            return solid.end.to_world(solid.start.to_local(point));
        };
        Nozzle nozzle = nozzle_of(emitter, step.spacing, start, end);
        nozzle.velocity += (carried(nozzle.mouth) - nozzle.mouth) / step.dt;
        const Outlet outlet = outlet_of(nozzle, step, *liquid_, bodies_.solids());
        if (outlet == Outlet::blocked || fills_sealed_container(nozzle, scene_, bodies_.solids(), *liquid_))
            return false;
        // A jet under liquid needs no guide, which would only pump its surroundings.
        if (outlet == Outlet::free) inflow.nozzles.push_back(nozzle);
        const int liquid = liquid_index(scene_, emitter.liquid);
        for (const vec3 point : emit(emitter, step.spacing, bodies_.solids(), start, end)) {
            inflow.emitted.add(carried(point), nozzle.velocity, 0, liquid);
            if (outlet == Outlet::submerged) inflow.emitted.projections.back().exposure = 0;
        }
        return true;
    }

    void update_whitewater(const StepParameters& parameters, const TimeStep& step, std::span<const Sphere<>> bubbles) {
        whitewater_solver_->add_bubbles(bubbles);
        whitewater_solver_->set_gravity(parameters.gravity);
        whitewater_solver_->set_bounds(parameters.bounds);
        whitewater_solver_->update(step.start, step.end, bodies_.solids(), liquid_->view(), liquid_->statistics().box);
    }

    void report_solve(const StepParameters& parameters, const ForceResult& forces, AdvanceResult& result) const {
        // DFSPH's next steps go on removing the compression that a violent one has left.
        if (scene_.solver.method == SolverMethod::dfsph && forces.density_error > parameters.tolerance)
            result.warnings.insert(
                "a step has missed solver.max_density_error, and left the liquid compressed for a moment");
        result.density_error = std::max(result.density_error, forces.density_error);
        result.iterations += forces.iterations;
    }

    void report_advection(const AdvectionResult& advection, double time, AdvanceResult& result) {
        totals_.lost += advection.lost;
        totals_.drained += advection.drained;
        if (advection.lost > 0 && !scene_.bounds)
            result.warnings.insert(
                fmt::format("liquid has fallen below the whole scene, and is removed; {}", how_to_catch));
        if (advection.non_finite > 0) throw not_finite(time, fmt::format("{} particles", advection.non_finite));
        if (liquid_->view().count > max_particles) {
            throw SimulationError(
                fmt::format("at {:g} s the emitters passed the limit of {:.0f} particles; add a drain "
                            "or raise liquid.spacing",
                            time, max_particles));
        }
    }

    /// What is left is jitter, and would show as motion in what stands still. The pressures stay.
    void zero_velocities() {
        Particles particles = liquid_->particles();
        for (auto& particle : particles.velocities) particle.velocity = vec3(0);
        liquid_->set_frame_velocity(vec3(0));
        liquid_->set_particles(particles);
        std::vector<BodyState> states = bodies_.states();
        for (BodyState& state : states) state.velocity = {};
        bodies_.restore(std::move(states), bodies_.controls());
    }

    Totals& totals_;
    SleepMonitor& sleep_;
    StepPlanner planner_;
    std::unique_ptr<LiquidSolver> liquid_;
    float recent_body_speed_;
    std::vector<double> probe_pressures_;
};

}  // namespace

std::unique_ptr<LiquidStepper> make_particle_stepper(const SimulationParts& parts, const StepPlanner& planner,
                                                     const SimulationState& state) {
    return std::make_unique<ParticleStepper>(parts, planner, state);
}

}  // namespace decant
