#include "sim/simulation.hpp"

#include <fmt/format.h>

#include "sim/core/error.hpp"
#include "sim/scene/validation.hpp"
#include "sim/sph/emitters.hpp"
#include "sim/sph/seeding.hpp"

namespace decant {
namespace {

std::runtime_error not_finite(double time, const std::string& what) {
    return std::runtime_error(fmt::format(
        "the simulation stopped at {:g} s: the state of {} is not finite; check the scene for extreme values", time,
        what));
}

}  // namespace

Simulation::Simulation(Scene scene, Backend backend) : Simulation(std::move(scene), backend, {}) {
    liquid_->set_particles(seed_particles(scene_));
    totals_.seeded = view().count;
    settle();
}

Simulation::Simulation(Scene scene, Backend backend, const SimulationState& state)
    : scene_(std::move(scene)),
      extent_(scene_extent(scene_)),
      planner_(scene_),
      bodies_(scene_),
      time_(state.time),
      totals_(state.totals),
      recent_body_speed_(state.recent_body_speed) {
    if (const auto problem = why_unavailable(backend)) throw std::runtime_error(*problem);
    if (!state.bodies.empty() && state.bodies.size() != scene_.bodies.size()) {
        throw InputError("the stored state has other bodies than the scene");
    }
    if (!state.bodies.empty()) bodies_.restore(state.bodies);
    liquid_ = DECANT_DISPATCH(backend, make_liquid_solver(scene_.liquid.spacing, scene_.drains));
    liquid_->set_particles(state.particles);
    if (scene_.waves) waves_ = DECANT_DISPATCH(backend, make_wave_solver(scene_, solids(), time_, state.waves));
    if (scene_.liquid.froth > 0 || scene_.liquid.fizz > 0)
        whitewater_ = DECANT_DISPATCH(backend, make_whitewater(scene_, state.specks));
}

/// Seeding leaves particles too close to a solid or to each other at seams. Pressure parts them before the clock
/// starts, and the speed that it gives them is thrown away.
void Simulation::settle() {
    constexpr int max_rounds = 60;
    constexpr float calm_density = 1.015F;
    Step settling = planner_.plan_settling();
    settling.bounds = Box{}.grown(std::numeric_limits<float>::max());
    for (int round = 0; round < max_rounds && view().count > 0; ++round) {
        liquid_->accelerate(settling, solids());
        totals_.drained += liquid_->move(settling, solids(), {}).drained;
        liquid_->calm();
        if (liquid_->survey().densest < calm_density) break;
    }
}

Interval Simulation::advance_to(double time, const std::function<bool()>& should_stop) {
    Interval interval;
    interval.forces.resize(scene_.bodies.size(), dvec3(0));
    const double start = time_;
    while (time_ < time && !(should_stop && should_stop())) step(time, interval);
    for (dvec3& impulse : interval.forces) impulse /= std::max(time_ - start, 1e-300);
    return interval;
}

double Simulation::choose_step(double end_time) const {
    const double remaining = end_time - time_;
    double dt = 0;
    if (waves_) {
        dt = bodies_.limit_step(time_, std::min(waves_->longest_step(), remaining), extent_, scene_.liquid.spacing);
    } else {
        const Survey& liquid = liquid_->survey();
        float speed = liquid.fastest;
        dt = planner_.longest_step(speed);
        for (const Emitter& emitter : scene_.emitters) {
            if (time_ + dt < emitter.start || time_ > emitter.stop) continue;
            speed = std::max(speed, jet_speed(emitter, scene_.liquid.spacing));
        }
        dt = bodies_.limit_step(time_, std::min(planner_.longest_step(liquid, speed), remaining), liquid.box,
                                planner_.stride());
    }
    return remaining / std::ceil(remaining / dt * (1 - 1e-9));
}

void Simulation::step(double end_time, Interval& interval) {
    const double dt = choose_step(end_time);
    const double next_time = end_time - time_ < 1.5 * dt ? end_time : time_ + dt;
    if (!(next_time > time_)) {
        throw std::runtime_error(fmt::format("at {:g} s something moves too fast for any time step", time_));
    }
    bodies_.begin_step(time_, dt);
    waves_ ? step_waves(dt, next_time, next_time == end_time, interval) : step_particles(dt, next_time, interval);
    time_ = next_time;
    ++totals_.steps;
    for (const BodyState& body : bodies_.states()) {
        if (!std::isfinite(length(body.pose.position))) throw not_finite(time_, "a body");
    }
}

void Simulation::step_waves(double dt, double next_time, bool is_last, Interval& interval) {
    const std::vector<LiquidPush> pushes = waves_->push(solids(), dt);
    bodies_.respond(pushes, dt);
    bodies_.end_step(std::vector<LiquidPush>(pushes.size()));
    waves_->move(solids(), next_time, is_last);
    if (whitewater_) whitewater_->follow(time_, next_time, solids(), waves_->view());
    for (size_t body = 0; body < pushes.size(); ++body) interval.forces[body] += pushes[body].impulse.linear;
}

void Simulation::step_particles(double dt, double next_time, Interval& interval) {
    // What a body threw flies on after the body has stopped, so its speed is forgotten only slowly.
    constexpr float memory_per_step = 0.99F;
    const Box wet = liquid_->survey().box.grown(2 * scene_.liquid.spacing);
    recent_body_speed_ = std::max(memory_per_step * recent_body_speed_, bodies_.fastest_near(wet, dt));
    const Step constants = planner_.plan(dt, liquid_->survey(), recent_body_speed_);

    interval.particle_steps += view().count;
    const Acceleration acceleration = liquid_->accelerate(constants, solids());
    bodies_.respond(acceleration.pushes, dt);
    const Particles emitted =
        emit(scene_, solids(), time_, next_time, static_cast<uint32_t>(totals_.seeded + totals_.emitted));
    const Movement movement = liquid_->move(constants, solids(), emitted);
    bodies_.end_step(movement.pushes);
    if (whitewater_) whitewater_->follow(time_, next_time, solids(), view(), liquid_->survey().box);

    totals_.emitted += std::ssize(emitted.ids);
    totals_.lost += movement.lost;
    totals_.drained += movement.drained;
    interval.density_error = std::max(interval.density_error, acceleration.density_error);
    interval.iterations += acceleration.iterations;
    for (size_t body = 0; body < scene_.bodies.size(); ++body)
        interval.forces[body] += acceleration.pushes[body].impulse.linear + movement.pushes[body].impulse.linear;
    if (movement.non_finite > 0) throw not_finite(next_time, fmt::format("{} particles", movement.non_finite));
    if (view().count > max_particles) {
        throw std::runtime_error(
            fmt::format("at {:g} s the emitters passed the limit of {:.0f} particles; add a drain "
                        "or raise liquid.spacing",
                        next_time, max_particles));
    }
}

std::shared_ptr<const WaterField> Simulation::water() const {
    return waves_ ? std::make_shared<WaterField>(waves_->field()) : nullptr;
}

std::vector<Speck> Simulation::specks() const {
    std::vector<Speck> specks = waves_ ? waves_->drops() : std::vector<Speck>();
    if (whitewater_) std::ranges::copy(whitewater_->specks(), std::back_inserter(specks));
    return specks;
}

std::vector<Pose> Simulation::poses() const {
    std::vector<Pose> poses;
    for (const BodyState& state : bodies_.states()) poses.push_back(state.pose);
    return poses;
}

SimulationState Simulation::state() const {
    return {time_,
            totals_,
            recent_body_speed_,
            bodies_.states(),
            particles(),
            waves_ ? waves_->state() : WaveState(),
            whitewater_ ? whitewater_->specks() : std::vector<Speck>()};
}

}  // namespace decant
