#include "apps/window/painter.hpp"

namespace decant {

Painter::Painter(const Scene& scene, bool traces_rays)
    : level_(traces_rays || gl::driver_is_software() ? 0 : ray_scales.size() - 1) {
    if (traces_rays) {
        ray_tracer_.emplace(scene);
    } else {
        renderer_.emplace(scene, gl::driver_is_software() ? Quality::fast() : Quality::fine());
    }
}

void Painter::draw(const Frame& frame, ivec2 corner, bool is_still) {
    if (renderer_) {
        renderer_->draw(frame, corner, std::max(ray_scales[level_], is_still ? 1.0F : 0));
        return;
    }
    const Frame preview{frame.poses, frame.liquid, frame.view.scaled(ray_scales[level_])};
    image_pass_.draw(ray_tracer_->photograph(preview, is_still ? 6 : 1), corner, frame.view.size);
}

void Painter::adapt(double frame_seconds) {
    constexpr double slow_seconds = 1.0 / 28;
    constexpr double fast_seconds = 1.0 / 57;
    constexpr int frames_to_lower = 5;
    constexpr int frames_to_raise = 240;
    slow_frames_ = frame_seconds > slow_seconds ? slow_frames_ + 1 : 0;
    fast_frames_ = frame_seconds < fast_seconds ? fast_frames_ + 1 : 0;
    if (slow_frames_ > frames_to_lower && level_ > 0) {
        --level_;
        slow_frames_ = 0;
    } else if (fast_frames_ > frames_to_raise && level_ + 1 < ray_scales.size()) {
        ++level_;
        fast_frames_ = 0;
    }
}

}  // namespace decant
