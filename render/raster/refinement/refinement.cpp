#include "render/raster/refinement/refinement.hpp"

namespace decant {
namespace {

constexpr int tile_side = ChangeMap::tile_side;

}  // namespace

const gl::RenderTarget& Refinement::update(const gl::RenderTarget& coarse, const View& view, Pipeline& pipeline) {
    const bool has_moved = std::exchange(view_, view) != view;
    restart();
    coarse_frames_at_rest_ = 0;
    run_pass("find changes", [&] { changes_.update(coarse, view.size); });
    const ivec2 count = changes_.tile_count();
    tiles_.resize(static_cast<size_t>(count.x) * count.y);
    for (int k = 0; k < count.x * count.y; ++k) {
        if (changes_.may_miss_changes()) tiles_[k] = std::min(tiles_[k], Tile::doubtful);
        if (has_moved || changes_.unchanged_frames({k % count.x, k / count.x}) == 0) tiles_[k] = Tile::coarse;
    }
    picture_.begin(view.size);
    if (!has_moved) sharpen_settled_tiles(pipeline);
    run_pass("compose", [&] { show_coarse_tiles(coarse); });
    return picture_;
}

void Refinement::settle(const gl::RenderTarget& coarse) {
    changes_.update(coarse, view_.size);
    ++coarse_frames_at_rest_;
}

void Refinement::sharpen_settled_tiles(Pipeline& pipeline) {
    // Longer than a cycle of interlaced fields, so that a pause in a ripple does not count.
    constexpr int settled_frames = 6;
    // A frame draws one run of this many tiles, which takes about a twentieth of its time.
    constexpr int run_tiles = 8;
    const ivec2 count = changes_.tile_count();
    const auto is_due = [&](ivec2 tile) {
        return tile_at(tile) != Tile::sharp && changes_.unchanged_frames(tile) >= settled_frames;
    };
    // Short runs cost nearly as much as long ones, so the longest goes first.
    ivec2 first(0);
    int longest = 0;
    for (int y = 0; y < count.y; ++y) {
        for (int x = 0, length = 0; x < count.x && longest < run_tiles; ++x) {
            length = is_due({x, y}) ? length + 1 : 0;
            if (length <= longest) continue;
            longest = length;
            first = {x + 1 - length, y};
        }
    }
    if (longest == 0) return;
    for (int x = 0; x < longest; ++x) tile_at(first + ivec2(x, 0)) = Tile::sharp;
    const PixelRect run{first * tile_side, ivec2(longest, 1) * tile_side};
    blit_.draw(pipeline.draw_region(view_.size, run), {picture_.framebuffer(), run.corner, run.size});
}

void Refinement::show_coarse_tiles(const gl::RenderTarget& coarse) {
    const ivec2 count = changes_.tile_count();
    glEnable(GL_SCISSOR_TEST);
    for (int y = 0; y < count.y; ++y) {
        for (int x = 0; x < count.x; ++x) {
            const int first = x;
            while (x < count.x && tile_at({x, y}) == Tile::coarse) ++x;
            if (x == first) continue;
            glScissor(first * tile_side, y * tile_side, (x - first) * tile_side, tile_side);
            blit_.draw(coarse, {picture_.framebuffer(), ivec2(0), view_.size});
        }
    }
    glDisable(GL_SCISSOR_TEST);
}

const gl::RenderTarget& Refinement::refine(const Scene& scene, const Frame& frame) {
    constexpr int samples_per_axis = 2;
    // Thin strips spend much of the time on showing the window again, but keep bubbles moving smoothly.
    const int strip_rows = frame.liquid.whitewater.empty() ? 2 * tile_side : tile_side;
    if (is_complete()) return picture_;
    FinePipeline& fine = fine_ ? *fine_ : fine_.emplace(scene);
    if (fine_rows_ == 0) {
        fine.gpu_scene.update(frame);
        fine.pipeline->prepare(frame, {samples_per_axis});
    }
    const PixelRect strip{{0, fine_rows_}, {view_.size.x, strip_rows}};
    blit_.draw(fine.pipeline->draw_region(view_.size * samples_per_axis,
                                          {strip.corner * samples_per_axis, strip.size * samples_per_axis}),
               {picture_.framebuffer(), strip.corner, strip.size});
    fine_rows_ += strip_rows;
    const ivec2 count = changes_.tile_count();
    for (int y = strip.corner.y / tile_side; y < std::min(fine_rows_ / tile_side, count.y); ++y) {
        for (int x = 0; x < count.x; ++x) tile_at({x, y}) = Tile::sharp;
    }
    return picture_;
}

}  // namespace decant
