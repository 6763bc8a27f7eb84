#include "apps/window/live_simulation.hpp"

#include "sim/measure.hpp"

namespace decant {
namespace {

constexpr double tick_seconds = 1.0 / 60;

Pose eased(const Pose& from, const Pose& to) {
    constexpr double lag_seconds = 0.07;
    const double share = 1 - std::exp(-tick_seconds / lag_seconds);
    return {mix(from.position, to.position, share), normalize(slerp(from.rotation, to.rotation, share))};
}

}  // namespace

LiveSimulation::LiveSimulation(Scene scene, Backend backend, Wishes wishes)
    : scene_(std::move(scene)), backend_(backend), asked_(wishes), wishes_(std::move(wishes)) {
    for (size_t kind = 0; kind < builders_.size(); ++kind)
        builders_[kind] = make_surface_builder(static_cast<SurfaceKind>(kind), backend);
    reset();
    publish();
    thread_ = std::thread([this] { run(); });
}

LiveSimulation::~LiveSimulation() {
    {
        const std::scoped_lock lock(mutex_);
        is_closing_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

std::shared_ptr<const Snapshot> LiveSimulation::exchange(const Wishes& wishes) {
    const std::scoped_lock lock(mutex_);
    asked_ = wishes;
    is_asked_ = true;
    wake_.notify_one();
    return snapshot_;
}

void LiveSimulation::run() {
    while (!is_closing_) {
        std::unique_lock lock(mutex_);
        const bool is_idle = !error_.empty() || (wishes_.is_paused && wishes_.single_steps == single_steps_);
        const bool is_in_tick = error_.empty() && simulation_->time() < tick_end_;
        const auto until = is_in_tick ? Clock::now() : (is_idle ? Clock::now() + std::chrono::hours(1) : next_tick_);
        wake_.wait_until(lock, until, [this] { return is_asked_ || is_closing_; });
        const bool was_asked = is_asked_.exchange(false);
        wishes_ = asked_;
        lock.unlock();
        try {
            if (wishes_.resets != resets_) reset();
            if (error_.empty()) advance();
            if (was_asked) publish();
        } catch (const std::exception& error) {
            error_ = error.what();
            lock.lock();
            auto last = std::make_shared<Snapshot>(*snapshot_);
            last->error = error_;
            snapshot_ = std::move(last);
        }
    }
}

void LiveSimulation::reset() {
    resets_ = wishes_.resets;
    single_steps_ = wishes_.single_steps;
    simulation_.emplace(scene_, backend_);
    if (!wishes_.plays_keyframes) simulation_->play_keyframes(std::nullopt);
    wrist_.reset();
    error_.clear();
    tick_end_ = pace_start_ = 0;
    pace_watch_ = {};
}

/// Time goes in ticks of one length, so the frame rate never changes the physics.
void LiveSimulation::advance() {
    if (simulation_->time() >= tick_end_) {
        if (wishes_.is_paused ? wishes_.single_steps == single_steps_ : Clock::now() < next_tick_) return;
        single_steps_ = wishes_.is_paused ? single_steps_ + 1 : wishes_.single_steps;
        // Time that was lost is made up for a few ticks at most.
        const auto tick = std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(tick_seconds));
        next_tick_ = std::max(next_tick_ + tick, Clock::now() - 3 * tick);
        tick_end_ += tick_seconds;
        steer();
    }
    // However often the window asks, most of the time goes to the solver.
    constexpr double least_seconds = 0.01;
    const Stopwatch stopwatch;
    simulation_->advance_to(tick_end_,
                            [&] { return is_closing_ || (is_asked_ && stopwatch.seconds() > least_seconds); });
}

/// The wrist follows the pointer and the body follows the wrist, so a pointer that jumps never jerks the liquid.
void LiveSimulation::steer() {
    const std::optional<Grasp>& grasp = wishes_.grasp;
    const bool holds = grasp && (grasp->is_held || scene_.bodies[grasp->body].density == 0);
    if (wrist_ && (!holds || wrist_->body != grasp->body)) simulation_->release_body(std::exchange(wrist_, {})->body);
    if (!holds) return;
    const Pose pose = simulation_->poses()[grasp->body];
    wrist_ = {grasp->body, eased(wrist_ ? wrist_->target : pose, grasp->target)};
    simulation_->move_body(grasp->body, eased(pose, wrist_->target), tick_end_);
}

void LiveSimulation::publish() {
    if (!error_.empty()) return;
    const Simulation& simulation = *simulation_;
    if (constexpr double span_seconds = 0.5; pace_watch_.seconds() > span_seconds) {
        pace_ = (simulation.time() - std::exchange(pace_start_, simulation.time())) /
                std::exchange(pace_watch_, {}).seconds();
    }
    auto snapshot = std::make_shared<Snapshot>(
        Snapshot{simulation.time(), pace_, resets_, simulation.view().count, simulation.poses(), {}, {}, {}});
    snapshot->volumes = measure(scene_, simulation.particles(), snapshot->poses).volumes;
    for (const SurfaceKind kind : wishes_.surfaces) {
        const Stopwatch stopwatch;
        Surface surface = builders_[static_cast<size_t>(kind)]->build(
            {simulation.view(), simulation.solids(), up_in(scene_), wishes_.view});
        snapshot->surfaces.push_back({kind, std::move(surface), stopwatch.seconds()});
    }
    const std::scoped_lock lock(mutex_);
    snapshot_ = std::move(snapshot);
}

}  // namespace decant
