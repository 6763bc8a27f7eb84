#include "render/raster/renderer.hpp"

#include "render/raster/blit/blit_pass.hpp"
#include "render/raster/common/pipeline.hpp"
#include "render/raster/overlays/particle_pass.hpp"
#include "render/raster/overlays/whitewater_pass.hpp"
#include "render/raster/overlays/wireframe_pass.hpp"

namespace decant {

struct Renderer::Passes {
    Passes(const Scene& scene, Quality quality)
        : stage(scene, quality),
          painting(traces_heights(scene) ? make_height_painting(stage, quality) : make_mesh_painting(stage, quality)) {}

    /// Leaves the pane bound for drawing, with the frame in it.
    void draw(const Frame& frame, Rays rays, const Pane& pane) {
        run_pass("place", [&] { stage.place(frame); });
        const gl::Target& picture = painting->draw(frame, rays);
        if (frame.beads.empty()) {
            finish(frame, picture, pane);
        } else {
            bead_film.begin(pane.size);
            finish(frame, picture, {bead_film.framebuffer(), ivec2(0), pane.size});
            (beads ? *beads : beads.emplace(stage)).draw(stage, frame.beads, frame.view);
            stretch.draw(bead_film, pane);
        }
        gl::check_errors();
    }

    void finish(const Frame& frame, const gl::Target& picture, const Pane& pane) {
        run_pass("stretch", [&] { stretch.draw(picture, pane); });
        if (!frame.liquid.specks.empty()) {
            if (!specks) specks.emplace(stage);
            run_pass("whitewater",
                     [&] { specks->draw(stage, frame.liquid.specks, frame.view, painting->distances()); });
        }
        if (frame.wireframe) (wireframe ? *wireframe : wireframe.emplace()).draw(frame);
    }

    Stage stage;
    std::unique_ptr<Painting> painting;
    std::optional<SpeckPass> specks;
    std::optional<WireframePass> wireframe;
    std::optional<BeadPass> beads;
    StretchPass stretch;
    gl::Target film{{GL_RGBA8}};
    gl::Target bead_film{{GL_RGBA8, GL_DEPTH_COMPONENT16}};
};

Renderer::Renderer(const Scene& scene, Quality quality) : passes_(std::make_unique<Passes>(scene, quality)) {}

Renderer::~Renderer() = default;

void Renderer::draw(const Frame& frame, ivec2 corner, Rays rays) {
    passes_->draw(frame, rays, {0, corner, frame.view.size});
}

Image Renderer::photograph(const Frame& frame, Rays rays) {
    const ivec2 size = frame.view.size;
    passes_->film.begin(size);
    passes_->draw(frame, rays, {passes_->film.framebuffer(), ivec2(0), size});
    return gl::read_picture(passes_->film.framebuffer(), size);
}

}  // namespace decant
