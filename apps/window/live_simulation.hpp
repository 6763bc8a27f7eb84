#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "apps/window/input_follower.hpp"
#include "sim/compute/profile.hpp"

namespace decant {

/// Runs a scene on a thread of its own, in real time or as near to that as the machine allows.
class LiveSimulation {
public:
    LiveSimulation(Backend backend, Wishes wishes);
    ~LiveSimulation();
    LiveSimulation(const LiveSimulation&) = delete;
    LiveSimulation& operator=(const LiveSimulation&) = delete;

    /// Passes the wishes on, and asks for a new snapshot.
    void ask(const Wishes& wishes);

    /// It waits only for the very first.
    std::shared_ptr<const Snapshot> latest();

private:
    using Clock = std::chrono::steady_clock;

    void run();
    [[nodiscard]] bool is_waiting() const;
    void follow_scene();
    void start(Scene scene, const std::optional<SimulationState>& state);
    void advance();
    void rest(Clock::duration work);
    [[nodiscard]] std::optional<Stirrer> feel_finger();
    void record();
    [[nodiscard]] Snapshot take_snapshot();
    [[nodiscard]] Snapshot stopped_snapshot() const;

    const Backend backend_;

    std::mutex mutex_;
    std::condition_variable wake_;
    Wishes asked_;
    std::optional<Stirrer> unfelt_landing_;
    std::shared_ptr<const Snapshot> snapshot_;
    std::atomic<bool> is_asked_ = true;
    std::atomic<bool> is_closing_ = false;

    // The rest belongs to the thread.
    Wishes wishes_;
    Wishes granted_;
    std::optional<Simulation> simulation_;
    std::array<std::unique_ptr<SurfaceBuilder>, surface_kind_names.size()> builders_;
    Wrist wrist_;
    double tick_end_ = 0;
    Clock::time_point next_tick_;
    Clock::duration tick_{};
    Clock::duration tick_work_{};
    Recording paths_;
    std::vector<bool> was_taken_;
    Snapshot figures_;  ///< those that outlast one snapshot
    std::map<std::string_view, double> stage_seconds_;
    double profiled_seconds_ = 0;
    Stopwatch pace_watch_;
    double pace_start_ = 0;
    std::thread thread_;
};

}  // namespace decant
