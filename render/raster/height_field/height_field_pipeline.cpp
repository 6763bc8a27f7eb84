#include <fmt/format.h>

#include <map>

#include "render/raster/common/liquid_geometry.hpp"
#include "render/raster/common/pipeline.hpp"
#include "render/raster/height_field/height_maps.hpp"

namespace decant {
namespace {

class HeightPainting final : public Painting {
public:
    HeightPainting(const Stage& stage, Quality quality)
        : stage_(stage),
          maps_(stage, quality.height_detail > 1 ? 2 : 1),
          defines_(fmt::format("{}{}#define DETAIL {}\n", stage.defines(), maps_.defines(), quality.height_detail)) {
        // Over an ocean with no floor, they would light only what floats.
        const auto is_floor = [](const Body& body) {
            return body.shape.type == ShapeType::plane || body.shape.type == ShapeType::terrain;
        };
        shows_caustics_ = quality.height_detail > 1 || std::ranges::any_of(stage.scene().bodies, is_floor);
    }

    const gl::Target& draw(const Frame& frame, Rays rays) override {
        const View view = frame.view.scaled(rays.per_pixel_side);
        const std::shared_ptr<const WaterField>& field = frame.liquid.water;
        const vec3 eye = view.eye.origin;
        const bool was_submerged = std::exchange(is_submerged_, field && eye.y < field->view().at(plan_of(eye)).height);
        if (field && (field != uploaded_ || was_submerged != is_submerged_))
            run_pass("water maps", [&] { maps_.upload(*(uploaded_ = field), is_submerged_ || shows_caustics_); });
        has_water_ = field != nullptr;
        if (view != view_) {
            view_ = view;
            run_pass("ground sight",
                     [&] { fill(ground_sight_, "render/raster/height_field/ground_depth.frag.glsl", GL_ALWAYS); });
        }
        run_pass("sight", [&] { fill(sight_, "render/raster/height_field/visibility.frag.glsl", GL_ALWAYS); });
        if (is_submerged_) {
            run_pass("submerged",
                     [&] { fill(picture_, "render/raster/height_field/underwater.frag.glsl", GL_ALWAYS); });
            return picture_;
        }
        // The first marks each pixel with a depth, so that each of the long shaders runs only where it is needed.
        run_pass("sky", [&] { fill(picture_, "render/raster/height_field/sky.frag.glsl", GL_ALWAYS); });
        run_pass("dry", [&] { fill(picture_, "render/raster/height_field/solids.frag.glsl", GL_GREATER); });
        run_pass("wet", [&] { fill(picture_, "render/raster/height_field/water.frag.glsl", GL_LESS); });
        return picture_;
    }

    [[nodiscard]] GLuint distances() const override { return sight_.texture(0); }

private:
    void fill(gl::Target& target, std::string_view shader, GLenum depth_test) {
        gl::Program& program =
            programs_.try_emplace(shader, "render/raster/gl/fullscreen.vert.glsl", shader, defines_).first->second;
        target.begin(view_.size);
        program.use();
        stage_.bind(program);
        maps_.bind(program);
        bind_view(program, view_);
        program.set("eye_side", is_submerged_ ? -1.0F : 1.0F);
        if (!has_water_) program.set("water_range", vec2(1e30F, -1e30F));
        if (&target == &sight_) program.set_texture("ground_sight", ground_sight_.texture(0));
        if (&target == &picture_) program.set_texture("sight", sight_.texture(0));
        shapes_.fill_screen_where(depth_test);
    }

    const Stage& stage_;
    WaterMaps maps_;
    std::string defines_;
    std::map<std::string_view, gl::Program> programs_;  ///< compiled when they are first needed
    gl::Procedural shapes_;
    gl::Target ground_sight_{{GL_R32F}};
    gl::Target sight_{{GL_RGBA32F}};
    gl::Target picture_{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
    std::shared_ptr<const WaterField> uploaded_;
    View view_{Camera(), ivec2(0)};
    bool is_submerged_ = false;
    bool has_water_ = false;
    bool shows_caustics_ = false;
};

}  // namespace

std::unique_ptr<Painting> make_height_painting(const Stage& stage, Quality quality) {
    return std::make_unique<HeightPainting>(stage, quality);
}

}  // namespace decant
