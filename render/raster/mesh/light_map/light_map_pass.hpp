#pragma once

#include "render/raster/common/gpu_scene.hpp"
#include "render/raster/mesh/depth_layers/depth_layers_pass.hpp"

namespace decant {

/// Shadows and caustics. Each texel of the key light's view sends one photon through glass and liquid, and the map
/// holds what arrives at the first opaque surface behind each texel.
class LightPass {
public:
    LightPass(const Stage& stage, int side, bool follows_reflections);

    void draw(const Stage& stage, const Frame& frame, const LiquidGeometry& liquid, LayersPass& layers);
    void bind(gl::Program& program) const;

private:
    /// light.frag.glsl has the same numbers.
    enum class Photons { refracted, simple, reflected };

    void aim(const Stage& stage);
    void shoot(gl::Program& program, GLenum depth_test, const Stage& stage, const LayersPass& layers);
    void splat(float share);
    void blur(const gl::Target& from, gl::Target& to, vec2 step);

    ivec2 size_;
    std::vector<std::pair<Photons, float>> rounds_;  ///< with the share of the light that each carries
    View view_;
    vec2 depth_range_{0};
    gl::Program straight_;
    gl::Program bent_;
    gl::Program splat_{"render/raster/mesh/light_map/splat_photons.vert.glsl",
                       "render/raster/mesh/light_map/splat_photons.frag.glsl"};
    gl::Program blur_{"render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/light_map/blur.frag.glsl"};
    gl::Procedural shapes_;
    gl::Target map_{{GL_RGBA16F, GL_RGBA32F}};
    gl::Target photons_{{GL_RGBA16F, GL_RGBA32F, GL_RGBA32F, GL_RGBA16F, GL_DEPTH_COMPONENT16}};
    gl::Target spare_{{GL_RGBA16F, GL_RGBA32F}};
};

}  // namespace decant
