#pragma once

#include "apps/window/simulation_input.hpp"
#include "render/output/video.hpp"

namespace decant {

/// Saves screenshots and videos of the window, without its panels, to new files in the current folder.
class Capture {
public:
    void request_screenshot() { wants_screenshot_ = true; }
    void start_video(ivec2 size);
    /// Returns the file.
    std::filesystem::path finish_video();

    [[nodiscard]] bool is_filming() const { return video_.has_value(); }
    [[nodiscard]] ivec2 video_size() const { return size_; }
    [[nodiscard]] double video_seconds() const { return static_cast<double>(frames_) / fps; }

    /// The simulation pauses at this time until the frame is captured, so a slow machine drops no frames.
    [[nodiscard]] std::optional<double> next_frame_time() const {
        return video_ ? std::optional(next_time_) : std::nullopt;
    }

    /// Decides whether this snapshot's image will be saved.
    bool plan(const Snapshot& snapshot, float speed);
    /// Saves the window's current image if that was planned. Returns the path of a screenshot.
    std::optional<std::filesystem::path> save(ivec2 size);

private:
    static constexpr double fps = 30;

    bool wants_screenshot_ = false;
    bool wants_frame_ = false;
    std::optional<VideoWriter> video_;
    std::filesystem::path video_path_;
    ivec2 size_{0};
    long frames_ = 0;
    double last_time_ = 0;
    double next_time_ = 0;
};

}  // namespace decant
