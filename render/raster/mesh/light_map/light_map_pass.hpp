#pragma once

#include "render/raster/common/gpu_scene.hpp"
#include "render/raster/mesh/depth_layers/depth_layers_pass.hpp"

namespace decant {

/// Shadows and caustics. Each texel of the key light's view sends one photon through glass and liquid, and the map
/// holds what arrives at the first opaque surface behind each texel.
class LightMapPass {
public:
    LightMapPass(const GpuScene& gpu_scene, int side, bool follows_reflections);

    void draw(const GpuScene& gpu_scene, const Frame& frame, const LiquidGeometry& liquid, DepthLayersPass& layers);
    void bind(gl::Program& program) const;

private:
    /// transport.glsl has the same numbers.
    enum class PhotonKind { refracted, simple, reflected };

    void fit_view(const GpuScene& gpu_scene);
    void trace_photons(gl::Program& program, GLenum depth_test, const GpuScene& gpu_scene,
                       const DepthLayersPass& layers);
    void splat(float fraction);
    void blur(const gl::RenderTarget& from, gl::RenderTarget& to, vec2 step);

    ivec2 size_;
    std::vector<std::pair<PhotonKind, float>> photon_passes_;  ///< with the fraction of the light that each carries
    View view_;
    vec2 depth_range_{0};
    gl::Program direct_;
    gl::Program indirect_;
    gl::Program splat_{"render/raster/mesh/light_map/splat_photons.vert.glsl",
                       "render/raster/mesh/light_map/splat_photons.frag.glsl"};
    gl::Program blur_{"render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/light_map/blur.frag.glsl"};
    gl::EmptyVertexArray vertex_array_;
    gl::RenderTarget map_{{GL_RGBA16F, GL_RGBA32F}};
    gl::RenderTarget photons_{{GL_RGBA16F, GL_RGBA32F, GL_RGBA32F, GL_RGBA16F, GL_DEPTH_COMPONENT16}};
    gl::RenderTarget ping_pong_{{GL_RGBA16F, GL_RGBA32F}};
};

}  // namespace decant
