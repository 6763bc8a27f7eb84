#include "render/raster/common/pipeline.hpp"
#include "render/raster/mesh/camera/camera_pass.hpp"

namespace decant {
namespace {

class MeshPipeline final : public Pipeline {
public:
    MeshPipeline(const GpuScene& gpu_scene, Quality quality)
        : gpu_scene_(gpu_scene),
          light_(gpu_scene, quality.light_map_side, quality.traces_reflection),
          virtual_eyes_(gpu_scene, quality.obstacle_tile_side),
          image_(gpu_scene) {}

    const gl::RenderTarget& draw(const Frame& frame, Sampling sampling) override {
        const View view = frame.view.scaled(sampling.samples_per_axis * (sampling.interlace ? 2.0F : 1.0F));
        if (sampling.interlace && !interlace_) interlace_.emplace();
        const Field field = sampling.interlace ? interlace_->next_field(view) : Field{};
        run_pass("upload", [&] { liquid_.upload(frame); });
        // Shadows are soft, so one light map serves two fields.
        light_is_new_ = !sampling.interlace || !light_is_new_;
        if (light_is_new_) {
            run_pass("light map", [&] { light_.draw(gpu_scene_, frame, liquid_, light_layers_); });
        }
        run_pass("virtual views", [&] { virtual_eyes_.draw(gpu_scene_, light_); });
        run_pass("depth layers", [&] { camera_layers_.draw(liquid_, view); });
        const CameraPass::Inputs inputs{gpu_scene_, camera_layers_, light_, virtual_eyes_};
        run_pass("opaque", [&] { image_.draw_opaque(inputs, field); });
        run_pass("transmission", [&] { image_.draw_transmission(inputs, field); });
        if (!sampling.interlace) return image_.target();
        run_pass("interlace", [&] { interlace_->draw(image_.target()); });
        return interlace_->target();
    }

private:
    const GpuScene& gpu_scene_;
    LiquidGeometry liquid_;
    DepthLayersPass light_layers_;
    DepthLayersPass camera_layers_;
    LightMapPass light_;
    VirtualEyePass virtual_eyes_;
    CameraPass image_;
    std::optional<InterlacePass> interlace_;
    bool light_is_new_ = false;
};

}  // namespace

std::unique_ptr<Pipeline> make_mesh_pipeline(const GpuScene& gpu_scene, Quality quality) {
    return std::make_unique<MeshPipeline>(gpu_scene, quality);
}

}  // namespace decant
