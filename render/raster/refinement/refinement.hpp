#pragma once

#include "render/raster/blit/blit_pass.hpp"
#include "render/raster/refinement/change_map.hpp"

namespace decant {

/// Keeps a picture at full resolution for a driver that can afford only a coarse image of each frame. A tile shows the
/// coarse image while it changes, and is drawn sharply once it has stopped.
class Refinement {
public:
    /// `coarse` is what `pipeline` has just drawn.
    const gl::RenderTarget& update(const gl::RenderTarget& coarse, const View& view, Pipeline& pipeline);

    /// Draws the next strip of the fine, anti-aliased image of a frame at rest. After the last it only returns the
    /// picture, until update() or restart() is called.
    const gl::RenderTarget& refine(const Scene& scene, const Frame& frame);
    /// Takes a coarse image of the frame at rest. Interlaced ones need several frames to converge, and the picture
    /// would otherwise seem to change all over with the next that moves.
    void settle(const gl::RenderTarget& coarse);
    [[nodiscard]] bool needs_settling() const {
        return is_complete() && coarse_frames_at_rest_ < ChangeMap::settling_frames;
    }
    void restart() { fine_rows_ = 0; }
    /// The next update() keeps nothing of the picture.
    void forget() {
        view_.size = ivec2(0);
        restart();
    }

    [[nodiscard]] bool is_complete() const { return fine_rows_ > 0 && fine_rows_ >= view_.size.y; }
    [[nodiscard]] bool shows(const View& view) const { return view == view_; }

private:
    /// A doubtful tile is shown as it was, but may have changed unseen, and so is drawn again.
    enum class Tile : uint8_t { coarse, doubtful, sharp };

    struct FinePipeline {
        explicit FinePipeline(const Scene& scene) : gpu_scene(scene, Quality::fine()) {}

        GpuScene gpu_scene;
        std::unique_ptr<Pipeline> pipeline = make_pipeline(gpu_scene, Quality::fine());
    };

    void sharpen_settled_tiles(Pipeline& pipeline);
    void show_coarse_tiles(const gl::RenderTarget& coarse);
    [[nodiscard]] Tile& tile_at(ivec2 tile) { return tiles_[tile.y * changes_.tile_count().x + tile.x]; }

    View view_{Camera(), ivec2(0)};
    ChangeMap changes_;
    std::vector<Tile> tiles_;
    int coarse_frames_at_rest_ = 0;
    int fine_rows_ = 0;  ///< done so far
    std::optional<FinePipeline> fine_;
    gl::RenderTarget picture_{{GL_RGBA8}};
    BlitPass blit_;
};

}  // namespace decant
