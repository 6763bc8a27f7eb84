#include "sim/simulation.hpp"

#include <fmt/format.h>

#include <utility>

#include "sim/core/error.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/scene/sources.hpp"
#include "sim/state/origin.hpp"

namespace decant {

Simulation::Simulation(Scene scene, BackendChoice backend) : Simulation(std::move(scene), std::move(backend), {}) {
    with_fallback([this] {
        totals_ = {};
        liquid_->seed();
        keep_backup();
        place();
    });
}

Simulation::Simulation(Scene scene, BackendChoice backend, SimulationState state)
    : backend_(std::move(backend)),
      scene_(std::move(scene)),
      weighed_scene_(with_densities(scene_)),
      origin_(state.particles.size() > 0 ? state.origin : local_origin(scene_)),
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
    time_ = state.time;
    totals_ = state.totals;
    origin_ = state.origin;
    local_scene_ = relative_to(weighed_scene_, origin_);
    bodies_.set_origin(origin_);
    bodies_.restore(state.bodies, state.controls);
    sleep_.restore(state.sleep, time_);
    const SimulationParts parts{backend_, local_scene_, bodies_, totals_, sleep_};
    liquid_ = scene_.waves ? make_open_water_stepper(parts, state) : make_particle_stepper(parts, planner_, state);
    place();
    wait_for(backend_);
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
    const std::optional<Box> box = liquid_->particle_box();
    if (!box) return;
    // A few drops that were left behind would move the box's centre far from the liquid that a body carries.
    const vec3 centre = clamp(bodies_.wet_centre().value_or(box->centre()), box->min, box->max);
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
    with_fallback([&] { liquid_->stir(stirrer); });
}

/// A shorter step compresses the liquid less, and its pressure is easier to solve for.
void Simulation::step(double end_time, AdvanceResult& result) {
    constexpr int max_halvings = 4;
    follow_liquid();
    bodies_.update_bounds(time_, planner_.longest_step(0));
    const double remaining = end_time - time_;
    double dt = remaining / std::ceil(remaining / liquid_->longest_step(time_, remaining) * (1 - step_epsilon));
    for (int halvings = 0;; ++halvings, dt /= 2) {
        try {
            return step_by(dt, end_time, result);
        } catch (const SolverFailure&) {
            bodies_.cancel_step();
            if (halvings == max_halvings) throw;
        }
    }
}

void Simulation::step_by(double dt, double end_time, AdvanceResult& result) {
    const double remaining = end_time - time_;
    const double next_time = remaining < 1.5 * dt ? end_time : time_ + dt;
    if (!(next_time > time_)) {
        throw SimulationError(fmt::format("at {:g} s something moves too fast for any time step", time_));
    }
    if (is_disturbed(dt)) sleep_.disturb(next_time);
    if (sleep_.is_asleep()) {
        result.add(sleep_.state().loads, dt / sleep_.state().calm_seconds);
    } else {
        bodies_.begin_step(time_, dt, planner_.longest_step(0));
        liquid_->step({time_, next_time, dt, next_time == end_time}, result);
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

ParticleView Simulation::view() const {
    return placed_ ? view_of(placed_->particles, scene_.liquid.spacing) : liquid_->view();
}

Particles Simulation::particles() const {
    Particles particles = liquid_->particles();
    if (origin_ != vec3(0)) translate(particles, origin_);
    return particles;
}

std::shared_ptr<const WaterField> Simulation::water(bool stays_on_device) const {
    return liquid_->water(stays_on_device);
}

std::vector<WhitewaterParticle> Simulation::whitewater() const {
    std::vector<WhitewaterParticle> whitewater = liquid_->whitewater();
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
    SimulationState state;
    state.time = time_;
    state.totals = totals_;
    state.bodies = bodies_.states();
    state.origin = origin_;
    state.controls = bodies_.controls();
    state.sleep = sleep_.state();
    liquid_->save(state);
    return state;
}

}  // namespace decant
