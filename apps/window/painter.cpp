#include "apps/window/painter.hpp"

namespace decant {

Painter::Painter(bool traces_rays)
    : traces_rays_(traces_rays),
      level_(traces_rays || gl::driver_is_software() ? least_sharp_level : ray_scales.size() - 1) {}

void Painter::show(const std::shared_ptr<const Scene>& scene) {
    if (scene == scene_) return;
    renderer_.reset();
    ray_tracer_.reset();
    scene_ = scene;
    level_ = std::max(level_, lowest_level());
    if (traces_rays_) ray_tracer_.emplace(*scene_);
    renderer_.emplace(*scene_, gl::driver_is_software() ? Quality::fast() : Quality::fine());
}

void Painter::draw(const Frame& frame, ivec2 corner, bool is_still) {
    if (!ray_tracer_ || !frame.beads.empty()) {
        if (renderer_) renderer_->draw(frame, corner, std::max(ray_scales[level_], is_still ? 1.0F : 0));
        return;
    }
    const Frame preview{frame.poses, frame.liquid, frame.view.scaled(ray_scales[level_])};
    image_pass_.draw(ray_tracer_->photograph(preview, is_still ? 6 : 1), corner, frame.view.size);
}

size_t Painter::lowest_level() const { return scene_ && traces_heights(*scene_) ? 0 : least_sharp_level; }

void Painter::adapt(double frame_seconds) {
    const double slow_seconds = level_ > least_sharp_level ? 1.0 / 28 : 1.0 / 17;
    const double fast_seconds = level_ >= least_sharp_level ? 1.0 / 57 : 1.0 / 24;
    constexpr int frames_to_lower = 5;
    constexpr int frames_to_raise = 120;
    slow_frames_ = frame_seconds > slow_seconds ? slow_frames_ + 1 : 0;
    fast_frames_ = frame_seconds < fast_seconds ? fast_frames_ + 1 : 0;
    if (slow_frames_ > frames_to_lower && level_ > lowest_level()) {
        --level_;
        slow_frames_ = 0;
    } else if (fast_frames_ > frames_to_raise && level_ + 1 < ray_scales.size()) {
        ++level_;
        fast_frames_ = 0;
    }
}

}  // namespace decant
