#include "apps/window/viewport.hpp"

#include <numeric>

namespace decant {
namespace {

/// The lowest level differs from the next in that the simulation yields.
constexpr auto ray_scales = std::to_array({0.2F, 0.2F, 0.25F, 0.3F, 0.38F, 0.5F, 0.7F, 1.0F, 1.4F, 2.0F});
constexpr size_t first_software_level = 2;
/// With fewer rays, the rim of a glass falls apart unless they are interlaced. Open water is still legible.
constexpr float least_sharp_scale = 0.5F;

}  // namespace

Painter::Painter(bool traces_rays)
    : traces_rays_(traces_rays),
      level_(traces_rays || gl::driver_is_software() ? first_software_level : ray_scales.size() - 1) {}

void Painter::show(const std::shared_ptr<const Scene>& scene) {
    if (scene == scene_) return;
    renderer_.reset();
    ray_tracer_.reset();
    scene_ = scene;
    if (traces_rays_) ray_tracer_.emplace(*scene_);
    renderer_.emplace(*scene_, gl::driver_is_software() ? Quality::fast() : Quality::fine());
}

void Painter::clear() {
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

Rays Painter::rays_for(Occasion occasion) const {
    const float scale = ray_scales[level_];
    if (occasion == Occasion::still) return {std::max(scale, 1.0F)};
    if (scale > least_sharp_scale || traces_heights(*scene_)) return {scale};
    return occasion == Occasion::moving ? Rays{scale, true} : Rays{least_sharp_scale};
}

void Painter::draw(const Frame& frame, ivec2 corner, Occasion occasion) {
    if (!ray_tracer_ || !frame.beads.empty()) {
        if (!renderer_) return clear();
        return renderer_->draw(frame, corner, rays_for(occasion));
    }
    const Frame preview{frame.poses, frame.liquid, frame.view.scaled(std::max(ray_scales[level_], least_sharp_scale))};
    image_pass_.draw(ray_tracer_->photograph(preview, occasion == Occasion::still ? 6 : 1), corner, frame.view.size);
}

bool Painter::is_starved() const { return level_ == 0 && !traces_rays_ && gl::driver_is_software(); }

void Painter::adapt(double frame_seconds, bool prefers_sharpness) {
    constexpr size_t spell_frames = 8;
    constexpr int spells_to_raise = 6;
    const size_t lowest_level =
        prefers_sharpness ? std::ranges::find(ray_scales, least_sharp_scale) - ray_scales.begin() : 0;
    level_ = std::max(level_, lowest_level);
    frame_seconds_.push_back(frame_seconds);
    if (frame_seconds_.size() < spell_frames) return;
    // The longest may have loaded a scene or compiled a shader.
    frame_seconds_.erase(std::ranges::max_element(frame_seconds_));
    const double rate = (spell_frames - 1) / std::accumulate(frame_seconds_.begin(), frame_seconds_.end(), 0.0);
    frame_seconds_.clear();

    const float scale = ray_scales[level_];
    // A glass in the hand needs a quicker answer than waves do.
    const double bearable_rate = traces_heights(*scene_) ? 16 : 20;
    const double least_rate = scale > least_sharp_scale ? 28 : bearable_rate;
    const double ample_rate = scale >= least_sharp_scale ? 57 : 1.4 * bearable_rate;
    fast_spells_ = rate > ample_rate ? fast_spells_ + 1 : 0;
    if (rate < least_rate && level_ > lowest_level) {
        --level_;
    } else if (fast_spells_ >= spells_to_raise && level_ + 1 < ray_scales.size()) {
        ++level_;
        fast_spells_ = 0;
    }
}

}  // namespace decant
