#pragma once

#include "render/path_tracer/path_tracer.hpp"
#include "render/raster/blit/image_pass.hpp"
#include "render/raster/renderer.hpp"
#include "sim/compute/profile.hpp"

namespace decant {

/// Draws frames into the window with either renderer, and adapts the sampling rate to hold the frame rate.
class Viewport {
public:
    /// Only a single pane can be interlaced and refined. A still frame is drawn whole, and a photo at fine quality.
    enum class FrameKind { moving, at_rest, side_by_side, still, photo };

    explicit Viewport(bool uses_path_tracer);

    /// Sets the scene of the following frames. If it cannot be drawn, this throws once, and they are left blank.
    void show(const std::shared_ptr<const Scene>& scene);

    void draw(const Frame& frame, ivec2 corner, FrameKind kind);
    static void clear();

    /// Takes the duration of a frame that was moving or side by side.
    void adapt(double frame_seconds, bool prefers_sharpness);
    /// Whether the sampling rate is at its minimum, so that only more CPU time can raise the frame rate.
    [[nodiscard]] bool needs_more_cpu() const;
    /// Whether a picture at rest is as fine as it will get.
    [[nodiscard]] bool is_refined() const { return renderer_ && renderer_->is_refined(); }

private:
    [[nodiscard]] Sampling sampling_for(FrameKind kind);

    bool uses_path_tracer_;
    std::shared_ptr<const Scene> scene_;
    std::optional<Renderer> renderer_;
    std::optional<PathTracer> path_tracer_;
    ImagePass image_pass_;
    bool is_software_;
    size_t level_;
    Stopwatch since_refining_;
    std::vector<double> frame_seconds_;  ///< since the level was last evaluated
    int fast_windows_ = 0;
};

}  // namespace decant
