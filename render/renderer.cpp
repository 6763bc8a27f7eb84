#include "render/renderer.hpp"

#include "render/painting.hpp"
#include "render/passes/bead_pass.hpp"
#include "render/passes/speck_pass.hpp"
#include "render/passes/wireframe_pass.hpp"

namespace decant {

struct Renderer::Passes {
    Passes(const Scene& scene, Quality quality)
        : stage(scene, quality),
          painting(traces_heights(scene) ? make_height_painting(stage, quality) : make_mesh_painting(stage, quality)) {}

    /// Leaves `framebuffer` bound for drawing, with the frame in it.
    void draw(const Frame& frame, float scale, GLuint framebuffer, ivec2 corner) {
        run_pass("place", [&] { stage.place(frame); });
        const gl::Target& picture = painting->draw(frame, frame.view.scaled(scale));
        run_pass("stretch", [&] { picture.stretch_to(framebuffer, corner, corner + frame.view.size); });
        glViewport(corner.x, corner.y, frame.view.size.x, frame.view.size.y);
        if (!frame.liquid.specks.empty()) {
            if (!specks) specks.emplace(stage);
            run_pass("whitewater",
                     [&] { specks->draw(stage, frame.liquid.specks, frame.view, painting->distances()); });
        }
        if (frame.wireframe) (wireframe ? *wireframe : wireframe.emplace()).draw(frame);
        if (!frame.beads.empty()) (beads ? *beads : beads.emplace(stage)).draw(stage, frame.beads, frame.view);
        gl::check_errors();
    }

    Stage stage;
    std::unique_ptr<Painting> painting;
    std::optional<SpeckPass> specks;
    std::optional<WireframePass> wireframe;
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
