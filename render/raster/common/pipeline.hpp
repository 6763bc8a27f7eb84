#pragma once

#include "render/raster/common/gpu_scene.hpp"
#include "sim/compute/profile.hpp"

namespace decant {

/// A rectangle of pixels, from its lower left corner.
struct PixelRect {
    ivec2 corner;
    ivec2 size;
};

/// The list of passes that renders a frame.
class Pipeline {
public:
    virtual ~Pipeline() = default;

    /// The image has the frame's view, at the resolution that `sampling` gives.
    virtual const gl::RenderTarget& draw(const Frame& frame, Sampling sampling) = 0;

    /// Runs the passes that all regions share. draw() does that too.
    virtual void prepare(const Frame& frame, Sampling sampling) = 0;

    /// Draws part of the last frame, as an image of `image_size`. Height tracing takes only the size that it prepared.
    virtual const gl::RenderTarget& draw_region(ivec2 image_size, PixelRect region) = 0;

    /// Tells an overlay's program where the liquid was in the last image, and returns the view of that.
    virtual View bind_liquid(gl::Program& program, const View& frame_view) const = 0;
};

/// Rays intersect the liquid's mesh through its depth layers, and obstacles through their virtual views.
std::unique_ptr<Pipeline> make_mesh_pipeline(const GpuScene& gpu_scene, Quality quality);

/// Rays march the height fields of water and ground (Baboud and Décoret).
std::unique_ptr<Pipeline> make_height_field_pipeline(const GpuScene& gpu_scene, Quality quality);

inline std::unique_ptr<Pipeline> make_pipeline(const GpuScene& gpu_scene, Quality quality) {
    return traces_heights(gpu_scene.scene()) ? make_height_field_pipeline(gpu_scene, quality)
                                             : make_mesh_pipeline(gpu_scene, quality);
}

template <class Work>
void run_pass(std::string_view name, const Work& work) {
    Profile::measure(name, [&] {
        work();
        if (Profile::is_collecting()) glFinish();
    });
}

}  // namespace decant
