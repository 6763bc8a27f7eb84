#include "render/raster/refinement/change_map.hpp"

namespace decant {
namespace {

constexpr ptrdiff_t channels = 4;

}  // namespace

PixelRect ChangeMap::coarse_rect(ivec2 tile, int margin) const {
    const auto edge = [&](ivec2 at, int offset) {
        return clamp(at * tile_side * coarse_size_ / picture_size_ + offset, ivec2(0), coarse_size_);
    };
    return {edge(tile, -margin), edge(tile + 1, margin) - edge(tile, -margin)};
}

bool ChangeMap::has_changed(PixelRect rect) const {
    constexpr int noise_levels = 4;  // of 255
    for (ptrdiff_t y = rect.corner.y; y < rect.corner.y + rect.size.y; ++y) {
        const ptrdiff_t first = (y * coarse_size_.x + rect.corner.x) * channels;
        int greatest = 0;
        for (ptrdiff_t k = first; k < first + rect.size.x * channels; ++k)
            greatest = std::max(greatest, std::abs(newest_[k] - reference_[k]));
        if (greatest > noise_levels) return true;
    }
    return false;
}

ChangeMap::Colours ChangeMap::colours_of(const std::vector<uint8_t>& image, ivec2 tile) const {
    const PixelRect rect = coarse_rect(tile, 0);
    vec3 sum(0);
    Box range = Box::empty();
    for (ptrdiff_t y = rect.corner.y; y < rect.corner.y + rect.size.y; ++y) {
        for (ptrdiff_t x = rect.corner.x; x < rect.corner.x + rect.size.x; ++x) {
            const ptrdiff_t first = (y * coarse_size_.x + x) * channels;
            const vec3 colour(image[first], image[first + 1], image[first + 2]);
            sum += colour;
            range = range.including(colour);
        }
    }
    return {sum / static_cast<float>(std::max(rect.size.x * rect.size.y, 1)), length(max(range.size(), 0.0F))};
}

bool ChangeMap::mean_has_changed(int tile_index) const {
    // An edge that is sampled anew moves by up to a sixth of a tile.
    constexpr float noise_levels = 3;
    constexpr float edge_fraction = 1.0F / 6;
    const Colours& before = colours_[tile_index];
    const ivec2 tile(tile_index % tile_count().x, tile_index / tile_count().x);
    return distance(colours_of(newest_, tile).mean, before.mean) > noise_levels + edge_fraction * before.range;
}

void ChangeMap::begin_resampling() {
    const ivec2 count = tile_count();
    colours_.resize(unchanged_frames_.size());
    for (int k = 0; k < count.x * count.y; ++k) colours_[k] = colours_of(reference_, {k % count.x, k / count.x});
    resampling_frames_ = settling_frames;
}

void ChangeMap::update(const gl::RenderTarget& coarse, ivec2 picture_size) {
    const bool is_resized = picture_size != picture_size_;
    resampling_frames_ = is_resized ? 0 : std::max(resampling_frames_ - 1, 0);
    if (!is_resized && coarse.size() != coarse_size_) begin_resampling();
    coarse_size_ = coarse.size();
    picture_size_ = picture_size;
    newest_.resize(channels * coarse_size_.x * coarse_size_.y);
    reference_.resize(newest_.size());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, coarse.framebuffer());
    glReadPixels(0, 0, coarse_size_.x, coarse_size_.y, GL_BGRA, GL_UNSIGNED_BYTE, newest_.data());

    const ivec2 count = tile_count();
    unchanged_frames_.resize(static_cast<size_t>(count.x) * count.y);
    // Coarse pixels. An outline can enter a tile before it covers one of that tile's samples.
    constexpr int margin = 3;
    constexpr int max_unchanged_frames = 1000;
    for (int k = 0; k < count.x * count.y; ++k) {
        const bool is_new =
            is_resized || (may_miss_changes() ? unchanged_frames_[k] == 0 || mean_has_changed(k)
                                              : has_changed(coarse_rect({k % count.x, k / count.x}, margin)));
        unchanged_frames_[k] = is_new ? 0 : std::min(unchanged_frames_[k] + 1, max_unchanged_frames);
    }
    if (may_miss_changes()) reference_ = newest_;
    for (int k = 0; k < count.x * count.y; ++k) {
        const PixelRect rect = coarse_rect({k % count.x, k / count.x}, 0);
        for (ptrdiff_t y = rect.corner.y; unchanged_frames_[k] == 0 && y < rect.corner.y + rect.size.y; ++y) {
            const ptrdiff_t first = (y * coarse_size_.x + rect.corner.x) * channels;
            std::copy_n(newest_.begin() + first, rect.size.x * channels, reference_.begin() + first);
        }
    }
}

}  // namespace decant
