#pragma once

#include "render/passes/image_pass.hpp"
#include "render/raytrace/ray_tracer.hpp"
#include "render/renderer.hpp"

namespace decant {

/// Draws frames into the window with either renderer, and trades their sharpness for frame rate.
class Painter {
public:
    Painter(const Scene& scene, bool traces_rays);

    /// A still picture can afford more rays.
    void draw(const Frame& frame, ivec2 corner, bool is_still);

    /// Hears how long a frame that was not still took.
    void adapt(double frame_seconds);

private:
    static constexpr std::array<float, 5> ray_scales = {0.5F, 0.7F, 1, 1.4F, 2};

    std::optional<Renderer> renderer_;
    std::optional<RayTracer> ray_tracer_;
    ImagePass image_pass_;
    size_t level_;
    int slow_frames_ = 0;
    int fast_frames_ = 0;
};

}  // namespace decant
