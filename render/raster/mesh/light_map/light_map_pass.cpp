#include "render/raster/mesh/light_map/light_map_pass.hpp"

namespace decant {
namespace {

/// The least and greatest height of the liquid's top, for Cords' eq. 4.
vec2 wave_range(const Scene& scene, const Frame& frame) {
    vec2 range(1e30F, -1e30F);
    for (const Plane& vertex : upper_surface(frame.liquid, up_in(scene))) {
        const float height = dot(vertex.point, up_in(scene));
        range = {lesser(range.x, height), greater(range.y, height)};
    }
    return range + vec2(-1, 1) * scene.liquid.spacing;  // so that still water has no pattern
}

}  // namespace

LightPass::LightPass(const Stage& stage, int side, bool follows_reflections)
    : size_(side),
      straight_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/light_map/trace_photons.frag.glsl",
                stage.defines() + "#define STRAIGHT_ONLY\n"),
      bent_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/light_map/trace_photons.frag.glsl",
            stage.defines()) {
    const Caustics caustics = stage.scene().render.caustics;
    const float share = caustics == Caustics::both ? 0.5F : 1;
    if (caustics != Caustics::simple) rounds_.emplace_back(Photons::refracted, share);
    if (caustics != Caustics::physical) rounds_.emplace_back(Photons::simple, share);
    if (follows_reflections) rounds_.emplace_back(Photons::reflected, 1);
}

void LightPass::aim(const Stage& stage) {
    constexpr float radii_away = 12;
    const Box& box = stage.box();
    const float radius = length(box.size()) / 2;
    view_ = View({box.centre() + stage.toward_light() * (radii_away * radius), box.centre(),
                  glm::degrees(2 * std::asin(1.05F / radii_away))},
                 size_);
    depth_range_ = vec2(radii_away - 1, radii_away + 1) * radius;
}

void LightPass::draw(const Stage& stage, const Frame& frame, const LiquidGeometry& liquid, LayersPass& layers) {
    aim(stage);
    layers.draw(liquid, view_);
    straight_.use();
    shoot(straight_, GL_ALWAYS, stage, layers);
    // Photons that were bent are added to a copy of the light that went straight.
    blur(photons_, map_, vec2(0));
    for (const auto& [kind, share] : rounds_) {
        bent_.use();
        bent_.set("photon_kind", static_cast<int>(kind));
        if (kind == Photons::simple) bent_.set("wave_range", wave_range(stage.scene(), frame));
        shoot(bent_, GL_LESS, stage, layers);
        splat(share);
    }
    blur(map_, spare_, {1, 0});
    blur(spare_, map_, {0, 1});
}

void LightPass::shoot(gl::Program& program, GLenum depth_test, const Stage& stage, const LayersPass& layers) {
    photons_.begin(size_);
    stage.bind(program);
    layers.bind(program);
    bind(program);
    shapes_.fill_screen_where(depth_test);
}

void LightPass::splat(float share) {
    map_.begin(size_);
    splat_.use();
    splat_.set("share", share);
    splat_.set_texture("landings", photons_.texture(2));
    splat_.set_texture("powers", photons_.texture(3));
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glPointSize(2);
    shapes_.draw(GL_POINTS, size_.x * size_.y);
    glDisable(GL_BLEND);
}

void LightPass::blur(const gl::Target& from, gl::Target& to, vec2 step) {
    // The penumbra keeps its width in the scene, whatever the map's resolution.
    constexpr int texels_per_tap = 96;
    to.begin(size_);
    blur_.use();
    blur_.set("stride", step);
    blur_.set("taps", step == vec2(0) ? 0 : size_.x / texels_per_tap);
    blur_.set_texture("light", from.texture(0));
    blur_.set_texture("moments", from.texture(1));
    shapes_.fill_screen();
}

void LightPass::bind(gl::Program& program) const {
    program.set("light_axes", view_.eye.axes);
    program.set("light_origin", view_.eye.origin);
    program.set("light_focal", view_.focal_pixels / static_cast<float>(size_.x));
    program.set("light_depth_range", depth_range_);
    if (map_.size() != size_) return;
    program.set_texture("light_map", map_.texture(0));
    program.set_texture("shadow_moments", map_.texture(1));
}

}  // namespace decant
