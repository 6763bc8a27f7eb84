#pragma once

#include "render/raster/common/pipeline.hpp"
#include "render/raster/mesh/camera/camera_pass.hpp"
#include "render/raster/mesh/virtual_eye/virtual_maps.hpp"

namespace decant {

/// Draws the top of a pool by Cords' method, between the two passes of CameraPass.
class VirtualEyePass {
public:
    /// A scene with dispersion is traced, since each colour would need its own eyes.
    static bool applies_to(const Scene& scene);

    VirtualEyePass(const GpuScene& gpu_scene, int max_map_side);

    void draw_maps(const Frame& frame, Sampling sampling, const LightMapPass& light);

    /// Takes over the marked pixels of `image` that it can draw, and leaves that bound.
    void draw(const CameraPass::Inputs& inputs, gl::RenderTarget& image);

private:
    void look_up(const CameraPass::Inputs& inputs, bool is_below, PixelRect composed, gl::RenderTarget& target);

    [[nodiscard]] PixelRect samples_in(const Box& pixels, const CameraPass::Inputs& inputs) const;

    VirtualMaps maps_;
    bool has_opaque_container_;
    vec2 frame_size_{0};
    gl::Program look_up_;
    gl::Program compose_;
    gl::EmptyVertexArray vertex_array_;
    gl::RenderTarget refracted_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
    gl::RenderTarget reflected_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
};

}  // namespace decant
