#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "sim/compute/profile.hpp"
#include "sim/simulation.hpp"
#include "surface/builder.hpp"

namespace decant {

/// A body in the user's hand, and where the hand wants it.
struct Grasp {
    size_t body = 0;
    Pose target;
    bool is_held = true;  ///< once let go, a body with a density falls
};

/// What the window wants of the simulation. Counters only rise, so that no wish is lost between two frames.
struct Wishes {
    bool is_paused = false;
    long single_steps = 0;
    long resets = 0;
    bool plays_keyframes = false;  ///< from the next reset on
    std::optional<Grasp> grasp;
    std::vector<SurfaceKind> surfaces;
    View view;
};

struct BuiltSurface {
    SurfaceKind kind;
    Surface surface;
    double seconds = 0;
};

/// The simulation at one moment.
struct Snapshot {
    double time = 0;
    double pace = 0;  ///< simulated seconds in a real one
    long resets = 0;
    int particles = 0;
    std::vector<Pose> poses;
    std::vector<double> volumes;
    std::vector<BuiltSurface> surfaces;
    std::string error;  ///< why it has stopped, if it has
};

/// Runs a scene on a thread of its own, in real time or as near to that as the machine allows.
class LiveSimulation {
public:
    /// Waits for the first snapshot.
    LiveSimulation(Scene scene, Backend backend, Wishes wishes);
    ~LiveSimulation();
    LiveSimulation(const LiveSimulation&) = delete;
    LiveSimulation& operator=(const LiveSimulation&) = delete;

    /// Asks for a new snapshot, and returns the last one at once.
    std::shared_ptr<const Snapshot> exchange(const Wishes& wishes);

private:
    using Clock = std::chrono::steady_clock;

    void run();
    void reset();
    void advance();
    void steer();
    void publish();

    const Scene scene_;
    const Backend backend_;

    std::mutex mutex_;
    std::condition_variable wake_;
    Wishes asked_;
    std::shared_ptr<const Snapshot> snapshot_;
    std::atomic<bool> is_asked_ = false;
    std::atomic<bool> is_closing_ = false;

    // The rest belongs to the thread.
    Wishes wishes_;
    std::optional<Simulation> simulation_;
    std::array<std::unique_ptr<SurfaceBuilder>, surface_kind_names.size()> builders_;
    long resets_ = 0;
    long single_steps_ = 0;
    double tick_end_ = 0;
    Clock::time_point next_tick_;
    std::optional<Grasp> wrist_;
    std::string error_;
    Stopwatch pace_watch_;
    double pace_start_ = 0;
    double pace_ = 0;
    std::thread thread_;
};

}  // namespace decant
