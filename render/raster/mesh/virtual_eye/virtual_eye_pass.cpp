#include "render/raster/mesh/virtual_eye/virtual_eye_pass.hpp"
#include "sim/scene/liquids.hpp"

namespace decant {
namespace {

void scissor(PixelRect rect) { glScissor(rect.corner.x, rect.corner.y, rect.size.x, rect.size.y); }

}  // namespace

bool VirtualEyePass::applies_to(const Scene& scene) {
    return scene.render.refraction == Refraction::virtual_eye && scene.render.dispersion == 0 &&
           !has_several_liquids(scene) && !has_liquid_metal(scene) && std::ranges::none_of(scene.bodies, has_coats) &&
           std::ranges::any_of(scene.bodies, is_obstacle);
}

VirtualEyePass::VirtualEyePass(const GpuScene& gpu_scene, int max_map_side)
    : maps_(gpu_scene, max_map_side),
      has_opaque_container_(std::ranges::any_of(gpu_scene.scene().bodies,
                                                [](const Body& body) {
                                                    return !is_obstacle(body) && body.shape.type != ShapeType::plane &&
                                                           !is_clear(body);
                                                })),
      look_up_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/virtual_eye/look_up.frag.glsl",
               gpu_scene.defines()),
      compose_("render/raster/gl/fullscreen.vert.glsl", "render/raster/mesh/virtual_eye/compose.frag.glsl",
               gpu_scene.defines()) {}

void VirtualEyePass::draw_maps(const Frame& frame, Sampling sampling, const LightMapPass& light) {
    frame_size_ = frame.view.size;
    // Tiles that have settled are drawn at full resolution from the same maps.
    maps_.draw(frame, std::max(sampling.samples_per_axis, sampling.history == Sampling::History::none ? 0 : 0.7F),
               light);
}

void VirtualEyePass::draw(const CameraPass::Inputs& inputs, gl::RenderTarget& image) {
    if (maps_.views().empty()) return;
    // In glass, only a ray that ends on an obstacle needs no tracing.
    Box pixels = has_opaque_container_ ? Box{vec3(0), vec3(frame_size_, 0)} : Box::empty();
    for (const VirtualView& view : maps_.views()) {
        if (view.is_below) pixels = pixels.joined(view.shown);
    }
    const PixelRect composed = samples_in(pixels, inputs);
    glEnable(GL_SCISSOR_TEST);
    run_pass("look up", [&] {
        look_up(inputs, true, composed, refracted_);
        look_up(inputs, false, composed, reflected_);
    });
    run_pass("pool top", [&] {
        image.begin(inputs.grid.size);
        inputs.bind(compose_);
        compose_.set_texture("refracted_colours", refracted_.texture(0));
        compose_.set_texture("refracted_depths", refracted_.texture(1));
        compose_.set_texture("reflected_colours", reflected_.texture(0));
        compose_.set_texture("reflected_depths", reflected_.texture(1));
        scissor(composed);
        vertex_array_.fill_screen_where(GL_LESS, true);
    });
    glDisable(GL_SCISSOR_TEST);
}

PixelRect VirtualEyePass::samples_in(const Box& pixels, const CameraPass::Inputs& inputs) const {
    const CameraPass::SampleGrid& grid = inputs.grid;
    const auto sample_at = [&](vec3 pixel) {
        const vec2 in_layers = vec2(pixel) * vec2(inputs.layers.view().size) / frame_size_;
        return ivec2(clamp(ceil((in_layers - grid.first) / grid.stride), vec2(0), vec2(grid.size)));
    };
    return {sample_at(pixels.min), max(sample_at(pixels.max) - sample_at(pixels.min), 0)};
}

void VirtualEyePass::look_up(const CameraPass::Inputs& inputs, bool is_below, PixelRect composed,
                             gl::RenderTarget& target) {
    target.begin(inputs.grid.size);
    scissor(composed);
    gl::clear();
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LESS);
    for (size_t k = 0; k < maps_.views().size(); ++k) {
        const VirtualView& view = maps_.views()[k];
        const PixelRect shown = samples_in(view.shown, inputs);
        if (view.is_below != is_below || shown.size.x * shown.size.y == 0) continue;
        scissor(shown);
        inputs.bind(look_up_);
        look_up_.set_texture("map", maps_.texture(k));
        look_up_.set("map_axes", view.view.eye.axes);
        look_up_.set("map_eye", glm::vec4(view.view.eye.origin, view.view.focal_pixels));
        look_up_.set("impostor", glm::vec4(view.impostor.normal, view.impostor.height_of(vec3(0))));
        look_up_.set("medium", static_cast<int>(is_below));
        vertex_array_.fill_screen();
    }
    glDisable(GL_DEPTH_TEST);
}

}  // namespace decant
