#pragma once

#include <future>
#include <list>

#include "apps/window/scene_renderer.hpp"
#include "apps/window/simulation_input.hpp"

namespace decant {

/// What the window shows at one time.
struct Moment {
    std::shared_ptr<const Snapshot> snapshot;
    std::vector<Pose> poses;
    View view;  ///< of one pane
    bool wireframe = false;

    [[nodiscard]] Frame frame_of_pane(size_t pane) const;
};

/// Prepares the renderer of each new scene on another thread. Until it is ready, the last one draws what it can.
class RendererSupply {
public:
    RendererSupply(bool is_software, bool uses_path_tracer)
        : is_software_(is_software), uses_path_tracer_(uses_path_tracer) {}

    /// Returns the latest moment that current() can draw. `sampling` is that of a moving frame. It throws if a renderer
    /// could not be built, which then stays current.
    const Moment& follow(const Moment& latest, Sampling sampling, bool waits);
    /// Whether current() has the shaders to refine a frame at rest. If not, one that has them is prepared.
    bool ask_to_refine();

    /// There is one once follow() has been called.
    [[nodiscard]] SceneRenderer& current() const { return *current_; }
    [[nodiscard]] bool is_behind() const { return is_behind_; }
    [[nodiscard]] bool is_preparing() const { return !jobs_.empty(); }
    [[nodiscard]] bool is_refined() const { return current_ && current_->is_refined(); }

private:
    struct Job {
        std::unique_ptr<SceneRenderer> renderer;
        Moment moment;
        bool refines = false;
        bool is_wanted = true;
        std::future<void> done{};  ///< it comes last, so that it is waited for first
    };

    void start_job(const Moment& moment, bool refines);
    void take_finished_job();
    [[nodiscard]] bool wants_a_job() const { return !jobs_.empty() && jobs_.back().is_wanted; }
    [[nodiscard]] Quality quality() const { return is_software_ ? Quality::fast() : Quality::fine(); }

    bool is_software_;
    bool uses_path_tracer_;
    Sampling sampling_;
    std::unique_ptr<SceneRenderer> current_;
    bool current_refines_ = true;
    bool is_behind_ = false;
    Moment shown_;
    std::list<Job> jobs_;  ///< only the last may be wanted; a compiler cannot be interrupted
};

}  // namespace decant
