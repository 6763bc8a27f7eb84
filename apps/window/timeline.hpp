#pragma once

#include <deque>

#include "sim/simulation.hpp"

namespace decant {

/// The states of the last half minute. They lie further apart in a large scene, so that their memory is bounded.
class Timeline {
public:
    struct Moment {
        double time;
        std::shared_ptr<const Scene> scene;
        std::string checkpoint;
    };

    void clear();
    /// It must be called with each new simulation's scene.
    void set_scene(const Scene& scene) { scene_ = std::make_shared<const Scene>(scene); }
    /// Before the simulation goes on. Whatever came later is forgotten.
    void go_on_from(const Simulation& simulation);
    /// Before a rewind, so that the user can come back to the present.
    void keep_present(const Simulation& simulation);

    /// The last moment up to `time`, or else the first. It is null if there is none.
    [[nodiscard]] const Moment* moment_at(double time) const;
    [[nodiscard]] double end() const { return moments_.empty() ? 0 : moments_.back().time; }
    [[nodiscard]] size_t bytes() const { return bytes_; }

private:
    void keep(const Simulation& simulation);

    std::shared_ptr<const Scene> scene_;
    std::deque<Moment> moments_;
    size_t bytes_ = 0;
};

}  // namespace decant
