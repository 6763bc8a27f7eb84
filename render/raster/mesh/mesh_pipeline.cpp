#include "render/raster/common/pipeline.hpp"
#include "render/raster/mesh/camera/camera_pass.hpp"
#include "render/raster/mesh/interlace/interlace_pass.hpp"
#include "render/raster/mesh/virtual_eye/virtual_eye_pass.hpp"

namespace decant {
namespace {

class MeshPipeline final : public Pipeline {
public:
    MeshPipeline(const GpuScene& gpu_scene, Quality quality)
        : gpu_scene_(gpu_scene),
          light_(gpu_scene, quality.light_map_side, quality.traces_reflection),
          camera_(gpu_scene) {
        if (VirtualEyePass::applies_to(gpu_scene.scene())) virtual_eyes_.emplace(gpu_scene, quality.virtual_view_side);
    }

    void prepare(const Frame& frame, Sampling sampling) override {
        run_pass("upload", [&] { liquid_.upload(frame); });
        // Shadows are soft, so one light map serves two fields.
        light_is_new_ = !sampling.interlace || !light_is_new_;
        if (light_is_new_) {
            run_pass("light map", [&] { light_.draw(gpu_scene_, frame, liquid_, light_layers_); });
        }
        if (virtual_eyes_) run_pass("virtual views", [&] { virtual_eyes_->draw_maps(frame, sampling, light_); });
        const View view = frame.view.scaled(sampling.samples_per_axis * (sampling.interlace ? 2.0F : 1.0F));
        run_pass("depth layers", [&] { camera_layers_.draw(liquid_, view); });
    }

    const gl::RenderTarget& draw(const Frame& frame, Sampling sampling) override {
        prepare(frame, sampling);
        const View& view = camera_layers_.view();
        if (sampling.interlace && !interlace_) interlace_.emplace();
        const Field field = sampling.interlace ? interlace_->next_field(view) : Field{};
        shade({vec2(field.first) + 0.5F, vec2(ivec2(field.stride)), (view.size + field.stride - 1) / field.stride},
              image_);
        if (!sampling.interlace) return image_;
        run_pass("interlace", [&] { interlace_->draw(image_, gpu_scene_.scene(), frame.poses); });
        return interlace_->target();
    }

    const gl::RenderTarget& draw_region(ivec2 image_size, PixelRect region) override {
        const vec2 stride = vec2(camera_layers_.view().size) / vec2(image_size);
        shade({(vec2(region.corner) + 0.5F) * stride, stride, region.size}, region_image_);
        return region_image_;
    }

    View bind_liquid(gl::Program& program, const View&) const override {
        camera_layers_.bind(program);
        return camera_layers_.view();
    }

private:
    void shade(const CameraPass::SampleGrid& grid, gl::RenderTarget& image) {
        const CameraPass::Inputs inputs{gpu_scene_, camera_layers_, light_, grid};
        image.begin(grid.size);
        run_pass("opaque", [&] { camera_.draw_opaque(inputs); });
        if (virtual_eyes_) virtual_eyes_->draw(inputs, image);
        run_pass("transmission", [&] { camera_.draw_transmission(inputs); });
    }

    const GpuScene& gpu_scene_;
    LiquidGeometry liquid_;
    DepthLayersPass light_layers_;
    DepthLayersPass camera_layers_;
    LightMapPass light_;
    std::optional<VirtualEyePass> virtual_eyes_;
    CameraPass camera_;
    gl::RenderTarget image_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
    gl::RenderTarget region_image_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
    std::optional<InterlacePass> interlace_;
    bool light_is_new_ = false;
};

}  // namespace

std::unique_ptr<Pipeline> make_mesh_pipeline(const GpuScene& gpu_scene, Quality quality) {
    return std::make_unique<MeshPipeline>(gpu_scene, quality);
}

}  // namespace decant
