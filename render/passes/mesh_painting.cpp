#include "render/painting.hpp"
#include "render/passes/picture_pass.hpp"

namespace decant {
namespace {

class MeshPainting final : public Painting {
public:
    MeshPainting(const Stage& stage, Quality quality)
        : stage_(stage),
          light_(stage, quality.light_map_side, quality.traces_reflection),
          obstacles_(stage, quality.obstacle_tile_side),
          picture_(stage) {}

    const gl::Target& draw(const Frame& frame, const View& view) override {
        run_pass("upload", [&] { liquid_.upload(frame); });
        run_pass("light", [&] { light_.draw(stage_, frame, liquid_, light_layers_); });
        run_pass("virtual views", [&] { obstacles_.draw(stage_, light_); });
        run_pass("liquid layers", [&] { camera_layers_.draw(liquid_, view); });
        run_pass("opaque", [&] { picture_.draw_opaque(stage_, camera_layers_, light_, obstacles_); });
        run_pass("clear", [&] { picture_.draw_clear(stage_, camera_layers_, light_, obstacles_); });
        return picture_.target();
    }

private:
    const Stage& stage_;
    LiquidGeometry liquid_;
    LayersPass light_layers_;
    LayersPass camera_layers_;
    LightPass light_;
    ObstaclePass obstacles_;
    PicturePass picture_;
};

}  // namespace

std::unique_ptr<Painting> make_mesh_painting(const Stage& stage, Quality quality) {
    return std::make_unique<MeshPainting>(stage, quality);
}

}  // namespace decant
