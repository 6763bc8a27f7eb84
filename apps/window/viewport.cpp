#include "apps/window/viewport.hpp"

#include <numeric>

namespace decant {
namespace {

/// The two lowest levels differ only in that the simulation yields the CPU at the first.
constexpr auto sampling_rates = std::to_array({0.2F, 0.2F, 0.25F, 0.3F, 0.38F, 0.5F, 0.7F, 1.0F, 1.4F, 2.0F});
constexpr size_t first_software_level = 2;
/// Below this rate, the rim of a glass breaks up unless the image is interlaced. Open water is still legible.
constexpr float min_sharp_scale = 0.5F;
/// A GPU always has at least two rays for each pixel.
constexpr float min_gpu_scale = 1.4F;

void clear_window() {
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

}  // namespace

Viewport::Viewport(bool uses_path_tracer)
    : uses_path_tracer_(uses_path_tracer),
      is_software_(gl::driver_is_software()),
      supply_(is_software_, uses_path_tracer),
      level_(uses_path_tracer || is_software_ ? first_software_level : sampling_rates.size() - 1) {}

void Viewport::draw(const Moment& latest, size_t panes, FrameKind kind, bool is_captured) {
    if (panes > 1) clear_window();  // an odd width leaves one column uncovered
    const Moment& shown = supply_.follow(latest, sampling_for(*latest.snapshot->scene, FrameKind::moving), is_captured);
    if (!supply_.current().is_built()) return clear_window();
    if (kind == FrameKind::at_rest && !supply_.ask_to_refine()) kind = FrameKind::moving;
    traces_heights_ = traces_heights(*supply_.current().scene());
    const ivec2 size = latest.view.size;
    // The picture is drawn once more after the scene has fallen asleep.
    shows_sleep_ = latest.snapshot->is_asleep && (shows_sleep_ || !supply_.is_refined());
    for (size_t pane = 0; pane < panes; ++pane)
        draw_pane(shown.frame_of_pane(pane), {0, {static_cast<int>(pane) * size.x, 0}, size}, kind);
}

Sampling Viewport::sampling_for(const Scene& scene, FrameKind kind) {
    using enum Sampling::History;
    const float scale = sampling_rates[level_];
    if (!is_software_) return {scale};
    if (kind == FrameKind::still) return {std::max(scale, 1.0F)};
    const bool is_mesh = !traces_heights(scene);
    if (kind == FrameKind::side_by_side) return {is_mesh ? std::max(scale, min_sharp_scale) : scale};
    // What counts as rest may still creep, so the picture is drawn again now and then.
    constexpr double refresh_seconds = 3;
    if (!supply_.is_refined() || shows_sleep_) since_refining_ = {};
    const Sampling::History resting = since_refining_.seconds() > refresh_seconds ? drifting : at_rest;
    return {scale, is_mesh && scale <= min_sharp_scale, kind == FrameKind::moving ? moving : resting};
}

void Viewport::draw_pane(const Frame& frame, const FramebufferRegion& region, FrameKind kind) {
    SceneRenderer& renderer = supply_.current();
    const Scene& scene = *renderer.scene();
    PathTracer* path_tracer = renderer.path_tracer();
    if (path_tracer == nullptr || frame.sprites != nullptr) {
        if (kind == FrameKind::photo) return blit_.draw(Renderer(scene, Quality::fine()).draw(frame, {2}), region);
        return blit_.draw(renderer.draw(frame, sampling_for(scene, kind)), region);
    }
    const Frame preview{frame.poses, frame.liquid,
                        frame.view.scaled(std::max(sampling_rates[level_], min_sharp_scale))};
    const bool is_still = kind != FrameKind::moving && kind != FrameKind::side_by_side;
    const Denoiser denoiser = is_still && scene.render.denoise ? Denoiser::guided_filter : Denoiser::none;
    const RadianceImage image = path_tracer->render(preview, is_still ? 6 : 1, denoiser);
    image_pass_.draw(image.tone_mapped(scene), region.corner, region.size);
}

bool Viewport::needs_more_cpu() const { return level_ == 0 && !uses_path_tracer_ && is_software_; }

void Viewport::adapt(double frame_seconds, bool prefers_sharpness) {
    constexpr size_t window_frames = 8;
    constexpr int windows_to_raise = 6;
    const float lowest_rate =
        is_software_ || uses_path_tracer_ ? (prefers_sharpness ? min_sharp_scale : 0) : min_gpu_scale;
    const size_t lowest_level = std::ranges::lower_bound(sampling_rates, lowest_rate) - sampling_rates.begin();
    level_ = std::max(level_, lowest_level);
    frame_seconds_.push_back(frame_seconds);
    if (frame_seconds_.size() < window_frames) return;
    // The longest may have loaded a scene or compiled a shader.
    frame_seconds_.erase(std::ranges::max_element(frame_seconds_));
    const double rate = (window_frames - 1) / std::accumulate(frame_seconds_.begin(), frame_seconds_.end(), 0.0);
    frame_seconds_.clear();

    const float scale = sampling_rates[level_];
    // Dragging a glass needs a higher frame rate than watching waves.
    const double acceptable_fps = traces_heights_ ? 16 : 20;
    const double min_fps = scale > min_sharp_scale ? 28 : acceptable_fps;
    const double spare_fps = scale >= min_sharp_scale ? 57 : 1.4 * acceptable_fps;
    fast_windows_ = rate > spare_fps ? fast_windows_ + 1 : 0;
    if (rate < min_fps && level_ > lowest_level) {
        --level_;
    } else if (fast_windows_ >= windows_to_raise && level_ + 1 < sampling_rates.size()) {
        ++level_;
        fast_windows_ = 0;
    }
}

}  // namespace decant
