#include "render/raster/common/pipeline.hpp"
#include "render/raster/mesh/camera/camera_pass.hpp"

namespace decant {
namespace {

class MeshPainting final : public Painting {
public:
    MeshPainting(const Stage& stage, Quality quality)
        : stage_(stage),
          light_(stage, quality.light_map_side, quality.traces_reflection),
          obstacles_(stage, quality.obstacle_tile_side),
          picture_(stage) {}

    const gl::Target& draw(const Frame& frame, Rays rays) override {
        const View view = frame.view.scaled(rays.per_pixel_side * (rays.interlace ? 2.0F : 1.0F));
        if (rays.interlace && !weave_) weave_.emplace();
        const Field field = rays.interlace ? weave_->next_field(view) : Field{};
        run_pass("upload", [&] { liquid_.upload(frame); });
        // Shadows are soft, and can serve two fields.
        light_is_new_ = !rays.interlace || !light_is_new_;
        if (light_is_new_) {
            run_pass("light", [&] { light_.draw(stage_, frame, liquid_, light_layers_); });
        }
        run_pass("virtual views", [&] { obstacles_.draw(stage_, light_); });
        run_pass("liquid layers", [&] { camera_layers_.draw(liquid_, view); });
        const PicturePass::Sources sources{stage_, camera_layers_, light_, obstacles_};
        run_pass("opaque", [&] { picture_.draw_opaque(sources, field); });
        run_pass("clear", [&] { picture_.draw_clear(sources, field); });
        if (!rays.interlace) return picture_.target();
        run_pass("weave", [&] { weave_->draw(picture_.target()); });
        return weave_->target();
    }

private:
    const Stage& stage_;
    LiquidGeometry liquid_;
    LayersPass light_layers_;
    LayersPass camera_layers_;
    LightPass light_;
    ObstaclePass obstacles_;
    PicturePass picture_;
    std::optional<WeavePass> weave_;
    bool light_is_new_ = false;
};

}  // namespace

std::unique_ptr<Painting> make_mesh_painting(const Stage& stage, Quality quality) {
    return std::make_unique<MeshPainting>(stage, quality);
}

}  // namespace decant
