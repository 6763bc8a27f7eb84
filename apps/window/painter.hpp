#pragma once

#include "render/passes/image_pass.hpp"
#include "render/raytrace/ray_tracer.hpp"
#include "render/renderer.hpp"

namespace decant {

/// Draws frames into the window with either renderer, and trades their sharpness for frame rate.
class Painter {
public:
    explicit Painter(bool traces_rays);

    /// Frames are of this scene from now on. If it cannot be drawn, this throws once, and they are left blank.
    void show(const std::shared_ptr<const Scene>& scene);

    /// A still picture can afford more rays.
    void draw(const Frame& frame, ivec2 corner, bool is_still);

    /// Hears how long a frame that was not still took.
    void adapt(double frame_seconds);

private:
    static constexpr std::array<float, 8> ray_scales = {0.25F, 0.3F, 0.38F, 0.5F, 0.7F, 1, 1.4F, 2};
    /// Below this, the rim of a glass falls apart, but open water is still legible.
    static constexpr size_t least_sharp_level = 3;

    [[nodiscard]] size_t lowest_level() const;

    bool traces_rays_;
    std::shared_ptr<const Scene> scene_;
    std::optional<Renderer> renderer_;
    std::optional<RayTracer> ray_tracer_;
    ImagePass image_pass_;
    size_t level_;
    int slow_frames_ = 0;
    int fast_frames_ = 0;
};

}  // namespace decant
