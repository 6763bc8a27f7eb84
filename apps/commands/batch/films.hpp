#pragma once
// A run's video and animation, which are whole however often it is resumed. `decant render` keeps no parts of them.

#include "apps/commands/batch/film_parts.hpp"
#include "apps/commands/batch/run_plan.hpp"
#include "render/output/video.hpp"
#include "surface/io/animation.hpp"

namespace decant {

class RunVideo {
public:
    explicit RunVideo(const RunPlan& plan);

    void add(const Image& image);
    /// Puts the frames so far where a run that resumes after them will find them.
    void end_part();
    void finish();

private:
    /// They are sought at first use, since the plan may not have its folder before then.
    FilmParts& parts();

    const RunPlan& plan_;
    std::optional<FilmParts> parts_;
    std::unique_ptr<VideoWriter> writer_;
    long frames_in_part_ = 0;
};

class RunAnimation {
public:
    explicit RunAnimation(const RunPlan& plan);

    [[nodiscard]] bool wants_velocities() const { return writer_->wants_velocities(); }
    void add(std::span<const Mesh> families, std::span<const Pose> poses);
    void finish();

private:
    void add_earlier_frames();

    const RunPlan& plan_;
    std::optional<FilmParts> parts_;
    std::unique_ptr<AnimationWriter> writer_;
};

}  // namespace decant
