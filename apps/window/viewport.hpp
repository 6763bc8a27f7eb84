#pragma once

#include "render/path_tracer/path_tracer.hpp"
#include "render/raster/blit/image_pass.hpp"
#include "render/raster/renderer.hpp"

namespace decant {

/// Draws frames into the window with either renderer, and trades their sharpness for frame rate.
class Painter {
public:
    /// A still picture can afford more rays, and only one that fills the window alone can borrow the last one's.
    enum class Occasion { still, moving, side_by_side };

    explicit Painter(bool traces_rays);

    /// Frames are of this scene from now on. If it cannot be drawn, this throws once, and they are left blank.
    void show(const std::shared_ptr<const Scene>& scene);

    void draw(const Frame& frame, ivec2 corner, Occasion occasion);
    static void clear();

    /// Hears how long a frame that was not still took.
    void adapt(double frame_seconds, bool prefers_sharpness);
    /// Whether only more of the processor can raise the frame rate.
    [[nodiscard]] bool is_starved() const;

private:
    [[nodiscard]] Rays rays_for(Occasion occasion) const;

    bool traces_rays_;
    std::shared_ptr<const Scene> scene_;
    std::optional<Renderer> renderer_;
    std::optional<RayTracer> ray_tracer_;
    ImagePass image_pass_;
    size_t level_;
    std::vector<double> frame_seconds_;  ///< since the level was last judged
    int fast_spells_ = 0;
};

}  // namespace decant
