#pragma once
// What the window and the simulation's thread say to each other.

#include "render/scene/frame.hpp"
#include "sim/scene/recording.hpp"
#include "sim/simulation.hpp"
#include "sim/state/measure.hpp"

namespace decant {

/// A body in the user's hand, and where the hand wants it.
struct Grasp {
    size_t body = 0;
    Pose target;
    long number = 0;      ///< rises each time that a body is taken
    bool is_held = true;  ///< once let go, it still goes on to its target
};

/// What is drawn of the liquid: its surface, or its particles coloured by a quantity.
enum class Shown { surface, speed, pressure, density };

/// Counters only rise, so that no wish is lost between two frames.
struct Wishes {
    std::shared_ptr<const Scene> scene;
    bool is_paused = false;
    float speed = 1;                   ///< simulated seconds in a real one, at most
    std::optional<double> waits_from;  ///< a time at which the clock stops, until a video has its frame
    long single_steps = 0;
    long resets = 0;
    long refills = 0;
    bool plays_keyframes = false;  ///< from the next reset on
    bool records = false;
    std::optional<Grasp> grasp;
    std::optional<Stirrer> finger;
    std::optional<Emitter> tap;
    std::vector<SurfaceKind> surfaces;
    bool meshes_waves = true;
    Shown shown = Shown::surface;
    bool profiles = false;
    bool yields = false;  ///< it leaves most of the processor to a software driver, and runs slower if it must
    View view;
};

struct BuiltSurface {
    SurfaceKind kind;
    Surface surface;
    double seconds = 0;
};

/// For each body, its poses since the last reset. It is empty unless the hand took that body.
using Recording = std::vector<std::vector<TimedPose>>;

/// The simulation at one moment.
struct Snapshot {
    std::shared_ptr<const Scene> scene;
    double time = 0;
    double pace = 0;  ///< simulated seconds in a real one
    long resets = 0;
    long settled_grasp = 0;  ///< the number of the last one whose body has come to rest
    int particles = 0;
    std::vector<Pose> poses;
    Measurements measured;
    std::vector<dvec3> forces;
    std::vector<std::pair<std::string_view, double>> stage_ms;  ///< for each 1/60 of a simulated second, longest first
    std::vector<BuiltSurface> surfaces;
    std::vector<Bead> beads;
    vec2 bead_range{0};                          ///< the values at the two ends of the colour scale
    std::shared_ptr<const Recording> recording;  ///< once it has ended
    std::string error;                           ///< why it has stopped, if it has
};

}  // namespace decant
