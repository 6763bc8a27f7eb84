#include "apps/window/live_simulation.hpp"

#include <utility>

#include "apps/window/particle_colours.hpp"
#include "sim/compute/thread_pool.hpp"
#include "sim/state/live_edit.hpp"
#include "surface/simulated.hpp"

namespace decant {
namespace {

constexpr double tick_seconds = 1.0 / 60;

}  // namespace

LiveSimulation::LiveSimulation(Backend backend, Wishes wishes)
    : backend_(backend), asked_(std::move(wishes)), thread_([this] { run(); }) {}

LiveSimulation::~LiveSimulation() {
    {
        const std::scoped_lock lock(mutex_);
        is_closing_ = true;
    }
    wake_.notify_all();
    thread_.join();
}

void LiveSimulation::ask(const Wishes& wishes) {
    const std::scoped_lock lock(mutex_);
    if (wishes.resets != asked_.resets) unfelt_landing_.reset();
    if (wishes.finger && !asked_.finger && !wishes.is_paused) unfelt_landing_ = wishes.finger;
    asked_ = wishes;
    is_asked_ = true;
    wake_.notify_all();
}

std::shared_ptr<const Snapshot> LiveSimulation::latest() {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return snapshot_ != nullptr; });
    return snapshot_;
}

/// Whether only a new wish can move the clock on.
bool LiveSimulation::is_waiting() const {
    if (!simulation_) return true;
    if (simulation_->time() < tick_end_) return false;
    return (wishes_.is_paused && wishes_.single_steps == granted_.single_steps) ||
           (wishes_.waits_from && tick_end_ >= *wishes_.waits_from);
}

void LiveSimulation::run() {
    while (!is_closing_) {
        std::unique_lock lock(mutex_);
        if (!simulation_ || simulation_->time() >= tick_end_) {
            wake_.wait_until(lock, is_waiting() ? Clock::now() + std::chrono::hours(1) : next_tick_,
                             [this] { return is_asked_ || is_closing_; });
        }
        works_alone = asked_.yields;
        const bool was_asked = is_asked_.exchange(false);
        wishes_ = asked_;
        lock.unlock();
        std::shared_ptr<const Snapshot> snapshot;
        try {
            const bool is_first = granted_.scene == nullptr;
            follow_scene();
            if (!is_first && !is_waiting()) advance();
            if (simulation_ && (was_asked || is_waiting())) snapshot = std::make_shared<Snapshot>(take_snapshot());
        } catch (const std::exception& error) {
            figures_.error = error.what();
            simulation_.reset();
            snapshot = std::make_shared<Snapshot>(stopped_snapshot());
        }
        lock.lock();
        if (snapshot) snapshot_ = std::move(snapshot);
        wake_.notify_all();
    }
}

/// An edit, a refill or the tap makes a new simulation, which goes on from the last one's state if it can.
void LiveSimulation::follow_scene() {
    const Wishes last = std::exchange(granted_, wishes_);
    granted_.single_steps = last.single_steps;
    if (wishes_.shown != last.shown) figures_.bead_range = vec2(0);
    if (last.records && !wishes_.records) {
        for (size_t body = 0; body < paths_.size(); ++body)
            paths_[body].resize(was_taken_[body] ? paths_[body].size() : 0);
        figures_.recording = std::make_shared<Recording>(std::move(paths_));
    }
    const bool is_edited = wishes_.scene != last.scene;
    const bool restarts = wishes_.resets != last.resets || (is_edited && (wishes_.records || !simulation_));
    const bool refills = wishes_.refills != last.refills;
    const bool is_changed = is_edited || refills || wishes_.tap != last.tap;
    if (!restarts && !(is_changed && simulation_)) return;
    Scene scene = *wishes_.scene;
    if (wishes_.tap) scene.emitters.push_back(*wishes_.tap);
    std::optional<SimulationState> state;
    if (!restarts) state = carry_over(simulation_->scene(), simulation_->state(), scene);
    if (state && refills) refill(scene, *state);
    start(std::move(scene), state);
}

void LiveSimulation::start(Scene scene, const std::optional<SimulationState>& state) {
    figures_.error.clear();
    figures_.forces.assign(scene.bodies.size(), dvec3(0));
    wrist_.forget();
    if (state) {
        simulation_.emplace(std::move(scene), backend_, *state);
    } else {
        paths_.assign(scene.bodies.size(), {});
        was_taken_.assign(scene.bodies.size(), false);
        figures_.recording.reset();
        simulation_.emplace(std::move(scene), backend_);
        granted_.single_steps = wishes_.single_steps;
    }
    if (!wishes_.plays_keyframes) simulation_->play_keyframes(std::nullopt);
    tick_end_ = pace_start_ = simulation_->time();
    pace_watch_ = {};
}

/// Time goes in ticks of one length, so the frame rate never changes the physics. Waves can take longer ones, which
/// leaves a processor more time to draw.
void LiveSimulation::advance() {
    Simulation& simulation = *simulation_;
    if (simulation.time() >= tick_end_) {
        if (!wishes_.is_paused && Clock::now() < next_tick_) return;
        granted_.single_steps = wishes_.is_paused ? granted_.single_steps + 1 : wishes_.single_steps;
        // Time that was lost is made up for a few ticks at most.
        const double period = simulation.scene().waves && backend_ != Backend::cuda ? 2 * tick_seconds : tick_seconds;
        tick_ = std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(period));
        next_tick_ = std::max(next_tick_ + tick_, Clock::now() - 3 * tick_);
        const double seconds = period * wishes_.speed;
        tick_end_ += seconds;
        if (wishes_.records) record();
        wrist_.carry(simulation, wishes_.grasp, seconds);
        wrist_.stir(simulation, feel_finger(), seconds);
    }
    // However often the window asks, most of the time goes to the solver.
    constexpr std::chrono::milliseconds least_work(10);
    const Clock::time_point started = Clock::now();
    const double start = simulation.time();
    std::optional<Profile> profile;
    if (wishes_.profiles) profile.emplace();
    const Interval interval = simulation.advance_to(
        tick_end_, [&] { return is_closing_ || (is_asked_ && Clock::now() - started > least_work); });
    figures_.forces = interval.forces;
    tick_work_ += Clock::now() - started;
    if (simulation.time() >= tick_end_) rest(std::exchange(tick_work_, {}));
    if (!profile) return;
    for (const auto& [name, stage] : profile->stages()) stage_seconds_[name] += stage.seconds;
    profiled_seconds_ += simulation.time() - start;
}

/// It gives up half of its time, but never so much that it falls below half speed.
void LiveSimulation::rest(Clock::duration work) {
    if (!wishes_.yields) return;
    next_tick_ = std::max(next_tick_, Clock::now() + std::min(work, 2 * tick_ - work));
}

/// A finger can land and leave between two ticks, and still has to touch the water where it landed.
std::optional<Stirrer> LiveSimulation::feel_finger() {
    const std::scoped_lock lock(mutex_);
    return unfelt_landing_ ? std::exchange(unfelt_landing_, std::nullopt) : wishes_.finger;
}

void LiveSimulation::record() {
    const std::vector<Pose> poses = simulation_->poses();
    for (size_t body = 0; body < poses.size(); ++body) paths_[body].push_back({simulation_->time(), poses[body]});
    if (wishes_.grasp) was_taken_[wishes_.grasp->body] = true;
}

Snapshot LiveSimulation::take_snapshot() {
    const Simulation& simulation = *simulation_;
    if (constexpr double span_seconds = 0.5; pace_watch_.seconds() > span_seconds) {
        figures_.pace = (simulation.time() - std::exchange(pace_start_, simulation.time())) /
                        std::exchange(pace_watch_, {}).seconds();
    }
    if (profiled_seconds_ >= tick_seconds) {
        const double to_ms = 1e3 * tick_seconds / std::exchange(profiled_seconds_, 0);
        figures_.stage_ms.clear();
        for (const auto& [name, seconds] : std::exchange(stage_seconds_, {}))
            figures_.stage_ms.emplace_back(name, seconds * to_ms);
        std::ranges::sort(figures_.stage_ms, std::greater(), &std::pair<std::string_view, double>::second);
    }
    figures_.scene = wishes_.scene;
    figures_.resets = wishes_.resets;
    figures_.time = simulation.time();
    figures_.settled_grasp = wrist_.settled_grasp();
    figures_.particles = simulation.view().count;
    figures_.poses = simulation.poses();
    const Particles particles = simulation.particles();
    figures_.measured = measure(simulation.scene(), particles, figures_.poses);
    Snapshot snapshot = figures_;
    if (wishes_.shown != Shown::surface) {
        snapshot.beads = beads_of(particles, simulation.scene().liquid, wishes_.shown, figures_.bead_range);
        snapshot.bead_range = figures_.bead_range;
    }
    for (const SurfaceKind kind : wishes_.surfaces) {
        std::unique_ptr<SurfaceBuilder>& builder = builders_[static_cast<size_t>(kind)];
        if (!builder) builder = make_surface_builder(kind, backend_);
        const Stopwatch stopwatch;
        Surface surface = surface_of(simulation, *builder, wishes_.view, {}, wishes_.meshes_waves);
        snapshot.surfaces.push_back({kind, std::move(surface), stopwatch.seconds()});
    }
    return snapshot;
}

/// The scene with no liquid, so that it can still be edited and saved.
Snapshot LiveSimulation::stopped_snapshot() const {
    Snapshot snapshot;
    snapshot.scene = wishes_.scene;
    snapshot.resets = wishes_.resets;
    snapshot.error = figures_.error;
    for (const Body& body : wishes_.scene->bodies) snapshot.poses.push_back(keyframed_pose(body, 0));
    snapshot.forces.resize(snapshot.poses.size());
    snapshot.measured.volumes.resize(snapshot.poses.size());
    return snapshot;
}

}  // namespace decant
