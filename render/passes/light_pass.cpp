#include "render/passes/light_pass.hpp"

namespace decant {

LightPass::LightPass(const Stage& stage, int side)
    : size_(side),
      straight_("screen.vert.glsl", "light.frag.glsl", stage.defines() + "#define STRAIGHT_ONLY\n"),
      bent_("screen.vert.glsl", "light.frag.glsl", stage.defines()) {}

void LightPass::aim(const Box& box) {
    constexpr float radii_away = 12;
    const float radius = length(box.size()) / 2;
    view_ = View({box.centre() + Stage::toward_light() * (radii_away * radius), box.centre(),
                  glm::degrees(2 * std::asin(1.05F / radii_away))},
                 size_);
    depth_range_ = vec2(radii_away - 1, radii_away + 1) * radius;
}

void LightPass::draw(const Stage& stage, const LiquidGeometry& liquid, LayersPass& layers) {
    aim(stage.box());
    layers.draw(liquid, view_);

    photons_.begin(size_);
    for (gl::Program* program : {&straight_, &bent_}) {
        program->use();
        stage.bind(*program);
        layers.bind(*program);
        bind(*program);
        shapes_.fill_screen_where(program == &straight_ ? GL_ALWAYS : GL_LESS);
    }

    // Photons that were bent are added to a copy of the light that went straight.
    blur(photons_, map_, vec2(0));
    map_.begin(size_, 1);
    splat_.use();
    splat_.set_texture("landings", photons_.texture(2));
    splat_.set_texture("powers", photons_.texture(3));
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glPointSize(2);
    shapes_.draw(GL_POINTS, size_.x * size_.y);
    glDisable(GL_BLEND);

    blur(map_, spare_, {1, 0});
    blur(spare_, map_, {0, 1});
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
