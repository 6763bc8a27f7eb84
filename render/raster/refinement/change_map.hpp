#pragma once

#include "render/raster/common/pipeline.hpp"

namespace decant {

/// Tells which tiles of a picture have changed, from a coarse image of each frame.
class ChangeMap {
public:
    static constexpr int tile_side = 32;        ///< in pixels of the picture
    static constexpr int settling_frames = 14;  ///< in which interlaced fields forget an earlier image

    /// A new size of the picture changes every tile.
    void update(const gl::RenderTarget& coarse, ivec2 picture_size);

    [[nodiscard]] ivec2 tile_count() const { return (picture_size_ + tile_side - 1) / tile_side; }
    /// It is 0 if the tile changed in the last update.
    [[nodiscard]] int unchanged_frames(ivec2 tile) const { return unchanged_frames_[tile.y * tile_count().x + tile.x]; }
    /// For some frames after the coarse image has changed its size, its pixels cannot be compared. Only a change in a
    /// tile's mean colour is seen then.
    [[nodiscard]] bool may_miss_changes() const { return resampling_frames_ > 0; }

private:
    struct Colours {
        vec3 mean;
        float range;  ///< from the least to the greatest
    };

    [[nodiscard]] bool mean_has_changed(int tile_index) const;
    [[nodiscard]] Colours colours_of(const std::vector<uint8_t>& image, ivec2 tile) const;
    void begin_resampling();
    [[nodiscard]] PixelRect coarse_rect(ivec2 tile, int margin) const;
    [[nodiscard]] bool has_changed(PixelRect rect) const;

    ivec2 picture_size_{0};
    ivec2 coarse_size_{0};
    std::vector<uint8_t> newest_;
    std::vector<uint8_t> reference_;  ///< each tile as it was when it last changed, so that slow drift adds up
    std::vector<int> unchanged_frames_;
    int resampling_frames_ = 0;     ///< still to come
    std::vector<Colours> colours_;  ///< of each tile, from before those frames
};

}  // namespace decant
