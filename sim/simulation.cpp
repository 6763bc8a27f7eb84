#include "sim/simulation.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "sim/core/error.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/scene/sources.hpp"
#include "sim/scene/validation.hpp"
#include "sim/sph/emitters.hpp"
#include "sim/sph/seeding.hpp"
#include "sim/sph/smoothing.hpp"
#include "sim/sph/start.hpp"
#include "sim/state/origin.hpp"

namespace decant {
namespace {

constexpr std::string_view how_to_catch = "a body of the shape \"plane\" would catch it";

SimulationError not_finite(double time, const std::string& what) {
    return SimulationError(fmt::format(
        "the simulation stopped at {:g} s: the state of {} is not finite; check the scene for extreme values", time,
        what));
}

}  // namespace

Simulation::Simulation(Scene scene, BackendChoice backend) : Simulation(std::move(scene), std::move(backend), {}) {
    with_fallback([this] {
        seed();
        keep_backup();
        place();
    });
}

Simulation::Simulation(Scene scene, BackendChoice backend, SimulationState state)
    : backend_(std::move(backend)),
      scene_(std::move(scene)),
      weighed_scene_(with_densities(scene_)),
      origin_(state.particles.size() > 0 ? state.origin : local_origin(scene_)),
      extent_(scene_extent(scene_)),
      planner_(weighed_scene_),
      bodies_(weighed_scene_, origin_),
      sleep_(weighed_scene_, planner_.longest_step(0)),
      time_(state.time) {
    if (const auto problem = why_unavailable(backend_)) throw UnavailableError(*problem);
    if (!state.bodies.empty() && state.bodies.size() != scene_.bodies.size()) {
        throw InputError("the stored state has other bodies than the scene");
    }
    if (state.particles.size() > 0 && state.particles.liquid_count != liquid_count(scene_))
        throw InputError("the stored state has other liquids than the scene");
    backup_ = relative_to(std::move(state), origin_);
    if (backup_.bodies.empty()) backup_.bodies = bodies_.states();
    try {
        load(backup_);
    } catch (const DeviceError& error) {
        backend_.fall_back(error);
        load(backup_);
    }
    if (!backend_.on_fallback) backup_ = {};
}

void Simulation::load(const SimulationState& state) {
    const Backend backend = backend_;
    time_ = state.time;
    totals_ = state.totals;
    recent_body_speed_ = state.recent_body_speed;
    probe_pressures_ = state.probe_pressures;
    origin_ = state.origin;
    local_scene_ = relative_to(weighed_scene_, origin_);
    bodies_.set_origin(origin_);
    bodies_.restore(state.bodies, state.controls);
    sleep_.restore(state.sleep, time_);
    liquid_ = scene_.solver.method == SolverMethod::isph
                  ? DECANT_DISPATCH(backend, make_isph_solver(scene_.liquid.spacing, local_scene_.drains,
                                                              make_liquid_table(scene_)))
                  : DECANT_DISPATCH(backend, make_dfsph_solver(scene_.liquid.spacing, local_scene_.drains));
    liquid_->set_frame_velocity(bodies_.frame_velocity());
    liquid_->set_particles(state.particles);
    if (scene_.waves)
        waves_ = DECANT_DISPATCH(backend, make_wave_solver(local_scene_, bodies_.solids(), time_, state.waves));
    if (has_froth_or_fizz(scene_))
        whitewater_solver_ = DECANT_DISPATCH(backend, make_whitewater_solver(local_scene_, state.whitewater));
    place();
    wait_for(backend);
}

/// It also brings out any failure of the work so far, so that later reads need not expect one.
void Simulation::keep_backup() {
    constexpr double work_over_copying = 30;
    wait_for(backend_);
    if (!backend_.on_fallback || since_backup_.seconds() < work_over_copying * backup_seconds_) return;
    since_backup_ = {};
    backup_ = state();
    backup_seconds_ = since_backup_.seconds();
}

/// The time since the backup is simulated again, toward the bodies' latest targets.
void Simulation::fall_back(const DeviceError& error) {
    backend_.fall_back(error);
    const double reached = time_;
    backup_ = relative_to(std::move(backup_), origin_);
    backup_.controls = bodies_.controls();
    backup_.wake();
    load(std::exchange(backup_, {}));
    advance_to(reached);
}

void Simulation::place() {
    placed_.reset();
    if (origin_ == vec3(0)) return;
    placed_ = {bodies_.solids(), particles()};
    translate(placed_->solids, origin_);
}

void Simulation::follow_liquid() {
    if (liquid_->view().count == 0) return;
    // A few drops that were left behind would move the box's centre far from the liquid that a body carries.
    const Box& box = liquid_->statistics().box;
    const vec3 centre = clamp(bodies_.wet_centre().value_or(box.centre()), box.min, box.max);
    const float stride = origin_stride_m(scene_);
    if (!Box{}.grown(stride).contains(centre)) load(relative_to(state(), origin_ + round(centre / stride) * stride));
}

void Simulation::warn_of_fallen_bodies(AdvanceResult& result) const {
    for (size_t body = 0; !scene_.bounds && body < scene_.bodies.size(); ++body) {
        if (!bodies_.is_out_of_bounds(body)) continue;
        const std::string& name = scene_.bodies[body].name;
        result.warnings.insert(fmt::format("bodies.{} has fallen below the whole scene, and is stopped there; {}",
                                           name.empty() ? std::to_string(body) : name, how_to_catch));
    }
}

void Simulation::seed() {
    const Particles seeded = seed_particles(local_scene_);
    totals_ = {};
    totals_.seeded = std::ssize(seeded);
    totals_.drained = start_liquid(*liquid_, seeded, local_scene_, planner_, bodies_);
}

AdvanceResult Simulation::advance_to(double time, const std::function<bool()>& should_stop) {
    AdvanceResult result;
    static_cast<Loads&>(result) = Loads(scene_);
    const double start = time_;
    with_fallback([&] {
        try {
            while (time_ < time && !(should_stop && should_stop())) step(time, result);
        } catch (const SolverFailure& failure) {
            throw SimulationError(fmt::format("the simulation stopped at {:g} s: {}", time_, failure.what()));
        }
        keep_backup();
        place();
    });
    warn_of_fallen_bodies(result);
    // It gives means of 0 when no time has passed.
    constexpr double min_duration_s = 1e-300;
    const double duration = std::max(time_ - start, min_duration_s);
    for (dvec3& sum : result.forces) sum /= duration;
    for (dvec3& sum : result.torques) sum /= duration;
    for (double& sum : result.pressures) sum /= duration;
    return result;
}

void Simulation::move_body(size_t body, const Pose& pose, double arrival) {
    bodies_.set_kinematic_target(body, {pose.position - dvec3(origin_), pose.rotation}, arrival);
}

void Simulation::release_body(size_t body) {
    if (bodies_.controls().at(body).target) sleep_.disturb(time_);
    bodies_.release(body);
}

void Simulation::load_body(size_t body, const Twist& load) {
    const Twist& last = bodies_.controls().at(body).load;
    if (load.linear != last.linear || load.angular != last.angular) sleep_.disturb(time_);
    bodies_.set_load(body, load);
}

void Simulation::stir(Stirrer stirrer) {
    sleep_.disturb(time_);
    stirrer.point -= origin_;
    with_fallback([&] { waves_ ? waves_->disturb(stirrer.point, stirrer.radius) : liquid_->stir(stirrer); });
}

double Simulation::choose_step(double end_time) const {
    const double remaining = end_time - time_;
    double dt = 0;
    if (waves_) {
        dt = bodies_.limit_step(time_, std::min(waves_->longest_step(), remaining), extent_, scene_.liquid.spacing);
    } else {
        const ParticleStatistics& liquid = liquid_->statistics();
        float speed = liquid.max_speed;
        dt = planner_.longest_step(speed);
        for (const Emitter& emitter : scene_.emitters) {
            if (time_ + dt < emitter.start || time_ > emitter.stop) continue;
            speed = std::max(speed, jet_speed(emitter, peak_flow(emitter, time_, time_ + dt), scene_.liquid.spacing));
        }
        dt = bodies_.limit_step(time_, std::min(planner_.longest_step(liquid, speed), remaining), liquid.box,
                                planner_.max_displacement());
    }
    return remaining / std::ceil(remaining / dt * (1 - step_epsilon));
}

void Simulation::step(double end_time, AdvanceResult& result) {
    follow_liquid();
    bodies_.update_bounds(time_, planner_.longest_step(0));
    if (whitewater_solver_) whitewater_solver_->set_bounds(bodies_.bounds());
    planner_.set_gravity(gravity_at(scene_, time_));
    const double dt = choose_step(end_time);
    const double next_time = end_time - time_ < 1.5 * dt ? end_time : time_ + dt;
    if (!(next_time > time_)) {
        throw SimulationError(fmt::format("at {:g} s something moves too fast for any time step", time_));
    }
    if (is_disturbed(dt)) sleep_.disturb(next_time);
    if (sleep_.is_asleep()) {
        result.add(sleep_.state().loads, dt / sleep_.state().calm_seconds);
    } else {
        bodies_.begin_step(time_, dt, planner_.longest_step(0));
        waves_ ? step_waves(dt, next_time, next_time == end_time, result) : step_particles(dt, next_time, result);
    }
    time_ = next_time;
    ++totals_.steps;
    for (const BodyState& body : bodies_.states()) {
        if (!std::isfinite(length(body.pose.position))) throw not_finite(time_, "a body");
    }
}

bool Simulation::is_disturbed(double dt) const {
    const auto flows = [&](const Emitter& emitter) {
        return emitted_volume(emitter, time_ + dt) != emitted_volume(emitter, time_);
    };
    return bodies_.is_any_driven(time_, dt) || gravity_at(scene_, time_ + dt) != gravity_at(scene_, time_) ||
           std::ranges::any_of(scene_.emitters, flows);
}

/// What is left is jitter, and would show as motion in what stands still. The pressures stay.
void Simulation::zero_velocities() {
    Particles particles = liquid_->particles();
    for (auto& particle : particles.velocities) particle.velocity = vec3(0);
    liquid_->set_frame_velocity(vec3(0));
    liquid_->set_particles(particles);
    std::vector<BodyState> states = bodies_.states();
    for (BodyState& state : states) state.velocity = {};
    bodies_.restore(std::move(states), bodies_.controls());
}

void Simulation::step_waves(double dt, double next_time, bool is_last, AdvanceResult& result) {
    const std::vector<LiquidImpulse> impulses = waves_->compute_impulses(bodies_.solids(), dt);
    add_impulses(impulses, result);
    bodies_.integrate(impulses, dt);
    bodies_.end_step(std::vector<LiquidImpulse>(impulses.size()));
    waves_->move(bodies_.solids(), next_time, is_last);
    if (whitewater_solver_) whitewater_solver_->update(time_, next_time, bodies_.solids(), waves_->view());
}

void Simulation::step_particles(double dt, double next_time, AdvanceResult& result) {
    // Liquid that a body has thrown keeps moving after the body stops, so the body's speed decays slowly.
    constexpr double decay_steps = 100;
    const auto decay = static_cast<float>(std::exp(-dt / (decay_steps * planner_.longest_step(recent_body_speed_))));
    const Box liquid_bounds = liquid_->statistics().box.grown(2 * scene_.liquid.spacing);
    recent_body_speed_ = std::max(decay * recent_body_speed_, bodies_.max_speed_near(liquid_bounds, dt));
    const vec3 gravity = gravity_at(scene_, time_ + dt / 2);
    planner_.set_gravity(gravity);
    if (whitewater_solver_) whitewater_solver_->set_gravity(gravity);
    StepParameters parameters = planner_.plan(dt, liquid_->statistics(), recent_body_speed_, bodies_.frame_velocity());
    parameters.bounds = bodies_.bounds();
    parameters.index = static_cast<uint32_t>(totals_.steps);

    result.particle_steps += liquid_->view().count;
    const ForceResult forces = liquid_->solve_velocities(parameters, bodies_.solids());
    bodies_.integrate(forces.impulses, dt);
    liquid_->set_frame_velocity(bodies_.frame_velocity());
    Loads loads(scene_);
    read_probes(parameters, loads);
    const Inflow inflow = run_emitters(parameters, next_time, result);
    const AdvectionResult advection = liquid_->advect_particles(parameters, bodies_.solids(), inflow);
    add_impulses(forces.impulses, loads);
    add_impulses(advection.impulses, loads);
    result.add(loads, 1);
    bodies_.end_step(advection.impulses);
    if (whitewater_solver_)
        whitewater_solver_->update(time_, next_time, bodies_.solids(), liquid_->view(), liquid_->statistics().box);

    totals_.emitted += std::ssize(inflow.emitted);
    totals_.lost += advection.lost;
    totals_.drained += advection.drained;
    if (advection.lost > 0 && !scene_.bounds)
        result.warnings.insert(
            fmt::format("liquid has fallen below the whole scene, and is removed; {}", how_to_catch));
    // DFSPH's next steps go on removing the compression that a violent one has left.
    if (scene_.solver.method == SolverMethod::dfsph && forces.density_error > parameters.tolerance)
        result.warnings.insert(
            "a step has missed solver.max_density_error, and left the liquid compressed for a moment");
    result.density_error = std::max(result.density_error, forces.density_error);
    result.iterations += forces.iterations;
    if (advection.non_finite > 0) throw not_finite(next_time, fmt::format("{} particles", advection.non_finite));
    if (liquid_->view().count > max_particles) {
        throw SimulationError(
            fmt::format("at {:g} s the emitters passed the limit of {:.0f} particles; add a drain "
                        "or raise liquid.spacing",
                        next_time, max_particles));
    }
    if (sleep_.state().disturbed_at < next_time)
        sleep_.observe(parameters, next_time, *liquid_, bodies_.solids(), loads);
    if (sleep_.is_asleep()) zero_velocities();
}

Inflow Simulation::run_emitters(const StepParameters& step, double next_time, AdvanceResult& result) {
    Inflow inflow{.emitted = liquid_->entrain_air(step)};
    for (size_t index = 0; index < scene_.emitters.size(); ++index) {
        const Emitter& emitter = local_scene_.emitters[index];
        if (emitted_volume(emitter, next_time) == emitted_volume(emitter, time_)) continue;
        if (!run_emitter(emitter, step, next_time, inflow))
            result.warnings.insert(
                fmt::format("emitters[{}] has no room for more liquid, and waits until it has", index));
    }
    std::vector<uint32_t>& ids = inflow.emitted.ids;
    std::iota(ids.begin(), ids.end(), static_cast<uint32_t>(totals_.seeded + totals_.emitted));
    return inflow;
}

bool Simulation::run_emitter(Emitter emitter, const StepParameters& step, double next_time, Inflow& inflow) {
    const std::optional<size_t> carrier = carrier_of(scene_, emitter);
    if (carrier) emitter = carried_to(emitter, bodies_.states()[*carrier].pose);
    const auto carried = [&](vec3 point) {
        if (!carrier) return point;
        const Solid& solid = bodies_.solids().items[*carrier];
        return solid.end.to_world(solid.start.to_local(point));
    };
    Nozzle nozzle = nozzle_of(emitter, step.spacing, time_, next_time);
    nozzle.velocity += (carried(nozzle.mouth) - nozzle.mouth) / step.dt;
    const Outlet outlet = outlet_of(nozzle, step, *liquid_, bodies_.solids());
    if (outlet == Outlet::blocked || fills_sealed_container(nozzle, local_scene_, bodies_.solids(), *liquid_))
        return false;
    // A jet under liquid needs no guide, which would only pump its surroundings.
    if (outlet == Outlet::free) inflow.nozzles.push_back(nozzle);
    const int liquid = liquid_index(scene_, emitter.liquid);
    for (const vec3 point : emit(emitter, step.spacing, bodies_.solids(), time_, next_time)) {
        inflow.emitted.add(carried(point), nozzle.velocity, 0, liquid);
        if (outlet == Outlet::submerged) inflow.emitted.projections.back().exposure = 0;
    }
    return true;
}

void Simulation::read_probes(const StepParameters& step, Loads& loads) {
    if (scene_.probes.empty()) return;
    std::vector<vec3> points;
    for (const Probe& probe : local_scene_.probes) points.push_back(probe.position);
    const std::vector<LiquidSample> samples = liquid_->sample(points, bodies_.solids());
    probe_pressures_.resize(samples.size());
    for (size_t k = 0; k < samples.size(); ++k) {
        const double pressure = samples[k].pressure_pa + samples[k].extrapolation * step.density;
        // Each particle that runs into a wall brings its momentum all at once. So nothing is resolved that is quicker
        // than liquid crosses the probe, and a reading is spread over that time. Slow liquid brings next to nothing.
        const double speed = samples[k].max_speed;
        const double lag = std::min(kernel_radius * step.spacing / (speed + tiny),
                                    planner_.longest_step(0) * squared(std::min(speed / step.speed_unit, 1.0)));
        probe_pressures_[k] += (pressure - probe_pressures_[k]) * step.dt / (step.dt + lag);
        loads.pressures[k] += step.dt * probe_pressures_[k];
    }
}

void Simulation::add_impulses(std::span<const LiquidImpulse> impulses, Loads& loads) const {
    for (size_t body = 0; body < impulses.size(); ++body) {
        const Solid& solid = bodies_.solids().items[body];
        const Twist& impulse = impulses[body].impulse;
        loads.forces[body] += impulse.linear;
        loads.torques[body] += impulse.angular + cross(solid.centre - solid.start.origin, impulse.linear);
    }
}

ParticleView Simulation::view() const {
    return placed_ ? view_of(placed_->particles, scene_.liquid.spacing) : liquid_->view();
}

Particles Simulation::particles() const {
    Particles particles = liquid_->particles();
    if (origin_ != vec3(0)) translate(particles, origin_);
    return particles;
}

std::shared_ptr<const WaterField> Simulation::water(bool stays_on_device) const {
    return waves_ ? std::make_shared<WaterField>(waves_->field(stays_on_device)) : nullptr;
}

std::vector<WhitewaterParticle> Simulation::whitewater() const {
    std::vector<WhitewaterParticle> whitewater = waves_ ? waves_->drops() : std::vector<WhitewaterParticle>();
    if (whitewater_solver_) std::ranges::copy(whitewater_solver_->whitewater(), std::back_inserter(whitewater));
    translate(whitewater, origin_);
    return whitewater;
}

std::vector<Pose> Simulation::poses() const {
    std::vector<Pose> poses;
    for (const BodyState& state : bodies_.states())
        poses.push_back({state.pose.position + dvec3(origin_), state.pose.rotation});
    return poses;
}

SimulationState Simulation::state() const {
    return {time_,
            totals_,
            recent_body_speed_,
            bodies_.states(),
            liquid_->particles(),
            waves_ ? waves_->state() : WaveState(),
            whitewater_solver_ ? whitewater_solver_->whitewater() : std::vector<WhitewaterParticle>(),
            origin_,
            bodies_.controls(),
            sleep_.state(),
            probe_pressures_};
}

}  // namespace decant
