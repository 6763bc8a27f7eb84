#include "render/renderer.hpp"

#include "render/passes/bead_pass.hpp"
#include "render/passes/picture_pass.hpp"
#include "render/passes/wireframe_pass.hpp"
#include "sim/compute/profile.hpp"

namespace decant {
namespace {

template <class Work>
void run_pass(std::string_view name, const Work& work) {
    Profile::measure(name, [&] {
        work();
        if (Profile::is_collecting()) glFinish();
    });
}

}  // namespace

struct Renderer::Passes {
    Passes(const Scene& scene, Quality quality)
        : stage(scene, quality),
          light(stage, quality.light_map_side, quality.traces_reflection),
          obstacles(stage, quality.obstacle_tile_side),
          picture(stage) {}

    /// Leaves `framebuffer` bound for drawing, with the frame in it.
    void draw(const Frame& frame, float scale, GLuint framebuffer, ivec2 corner) {
        run_pass("place", [&] { stage.place(frame); });
        run_pass("upload", [&] { liquid.upload(frame); });
        run_pass("light", [&] { light.draw(stage, frame, liquid, light_layers); });
        run_pass("virtual views", [&] { obstacles.draw(stage, light); });
        run_pass("liquid layers", [&] { camera_layers.draw(liquid, frame.view.scaled(scale)); });
        run_pass("opaque", [&] { picture.draw_opaque(stage, camera_layers, light, obstacles); });
        run_pass("clear", [&] { picture.draw_clear(stage, camera_layers, light, obstacles); });

        picture.target().stretch_to(framebuffer, corner, corner + frame.view.size);
        glViewport(corner.x, corner.y, frame.view.size.x, frame.view.size.y);
        if (frame.wireframe) wireframe.draw(liquid, frame.view);
        if (!frame.beads.empty()) (beads ? *beads : beads.emplace(stage)).draw(stage, frame.beads, frame.view);
        gl::check_errors();
    }

    Stage stage;
    LiquidGeometry liquid;
    LayersPass light_layers;
    LayersPass camera_layers;
    LightPass light;
    ObstaclePass obstacles;
    PicturePass picture;
    WireframePass wireframe;
    std::optional<BeadPass> beads;
    gl::Target film{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
};

Renderer::Renderer(const Scene& scene, Quality quality) : passes_(std::make_unique<Passes>(scene, quality)) {}

Renderer::~Renderer() = default;

void Renderer::draw(const Frame& frame, ivec2 corner, float scale) { passes_->draw(frame, scale, 0, corner); }

Image Renderer::photograph(const Frame& frame, float scale) {
    const ivec2 size = frame.view.size;
    passes_->film.begin(size);
    passes_->draw(frame, scale, passes_->film.framebuffer(), ivec2(0));
    return gl::read_picture(passes_->film.framebuffer(), size);
}

}  // namespace decant
