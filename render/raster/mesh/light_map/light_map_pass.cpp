#include "render/raster/mesh/light_map/light_map_pass.hpp"

#include "render/scene/liquid_mesh.hpp"

namespace decant {
namespace {

/// The minimum and maximum height of the liquid's top, for Cords' eq. 4.
vec2 wave_range(const Scene& scene, const Frame& frame) {
    vec2 range(huge, -huge);
    for (const Plane& vertex : upper_surface(frame.liquid, up_in(scene))) {
        const float height = dot(vertex.point, up_in(scene));
        range = {min(range.x, height), max(range.y, height)};
    }
    return range + vec2(-1, 1) * scene.liquid.spacing;  // so that still water has no pattern
}

}  // namespace

LightMapPass::LightMapPass(const GpuScene& gpu_scene, int side, bool follows_reflections)
    : size_(side),
      direct_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/light_map/trace_photons.frag.glsl",
              gpu_scene.defines() + "#define DIRECT_ONLY\n"),
      indirect_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/light_map/trace_photons.frag.glsl",
                gpu_scene.defines()) {
    const Caustics caustics = gpu_scene.scene().render.caustics;
    const float fraction = caustics == Caustics::both ? 0.5F : 1;
    if (caustics != Caustics::simple) photon_passes_.emplace_back(PhotonKind::refracted, fraction);
    if (caustics != Caustics::physical) photon_passes_.emplace_back(PhotonKind::simple, fraction);
    if (follows_reflections) photon_passes_.emplace_back(PhotonKind::reflected, 1);
}

void LightMapPass::fit_view(const GpuScene& gpu_scene) {
    constexpr float light_distance_radii = 12;
    const Box& box = gpu_scene.box();
    const float radius = length(box.size()) / 2;
    view_ = View({box.centre() + gpu_scene.toward_light() * (light_distance_radii * radius), box.centre(),
                  glm::degrees(2 * std::asin(1.05F / light_distance_radii))},
                 size_);
    depth_range_ = vec2(light_distance_radii - 1, light_distance_radii + 1) * radius;
}

void LightMapPass::draw(const GpuScene& gpu_scene, const Frame& frame, const LiquidGeometry& liquid,
                        DepthLayersPass& layers) {
    fit_view(gpu_scene);
    layers.draw(liquid, view_);
    direct_.use();
    trace_photons(direct_, GL_ALWAYS, gpu_scene, layers);
    // Photons are splatted onto a copy of the direct light.
    blur(photons_, map_, vec2(0));
    for (const auto& [kind, fraction] : photon_passes_) {
        indirect_.use();
        indirect_.set("photon_kind", static_cast<int>(kind));
        if (kind == PhotonKind::simple) indirect_.set("wave_range", wave_range(gpu_scene.scene(), frame));
        trace_photons(indirect_, GL_LESS, gpu_scene, layers);
        splat(fraction);
    }
    blur(map_, ping_pong_, {1, 0});
    blur(ping_pong_, map_, {0, 1});
}

void LightMapPass::trace_photons(gl::Program& program, GLenum depth_test, const GpuScene& gpu_scene,
                                 const DepthLayersPass& layers) {
    photons_.begin(size_);
    gpu_scene.bind(program);
    layers.bind(program);
    bind(program);
    vertex_array_.fill_screen_where(depth_test);
}

void LightMapPass::splat(float fraction) {
    map_.begin(size_);
    splat_.use();
    splat_.set("power_scale", fraction);
    splat_.set_texture("photon_coords", photons_.texture(2));
    splat_.set_texture("photon_powers", photons_.texture(3));
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glPointSize(2);
    vertex_array_.draw(GL_POINTS, size_.x * size_.y);
    glDisable(GL_BLEND);
}

void LightMapPass::blur(const gl::RenderTarget& from, gl::RenderTarget& to, vec2 step) {
    // The penumbra keeps its width in the scene, whatever the map's resolution.
    constexpr int texels_per_tap = 96;
    to.begin(size_);
    blur_.use();
    blur_.set("stride", step);
    blur_.set("taps", step == vec2(0) ? 0 : size_.x / texels_per_tap);
    blur_.set_texture("light", from.texture(0));
    blur_.set_texture("moments", from.texture(1));
    vertex_array_.fill_screen();
}

void LightMapPass::bind(gl::Program& program) const {
    program.set("light_axes", view_.eye.axes);
    program.set("light_origin", view_.eye.origin);
    program.set("light_focal", view_.focal_pixels / static_cast<float>(size_.x));
    program.set("light_depth_range", depth_range_);
    if (map_.size() != size_) return;
    program.set_texture("light_map", map_.texture(0));
    program.set_texture("shadow_moments", map_.texture(1));
}

}  // namespace decant
