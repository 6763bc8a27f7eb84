#pragma once

#include "render/raster/common/gpu_scene.hpp"
#include "sim/compute/profile.hpp"

namespace decant {

/// A way from a frame to a picture, as a list of passes.
class Painting {
public:
    virtual ~Painting() = default;

    /// The picture has the frame's view, at whatever size suits the rays.
    virtual const gl::Target& draw(const Frame& frame, Rays rays) = 0;

    /// A texture with the distance to what each pixel of the last picture shows, or 0 if there is none.
    [[nodiscard]] virtual GLuint distances() const { return 0; }
};

/// Rays look the liquid's mesh up in its layers, and obstacles in their virtual views.
std::unique_ptr<Painting> make_mesh_painting(const Stage& stage, Quality quality);

/// Rays meet the height fields of water and ground (Baboud and Décoret).
std::unique_ptr<Painting> make_height_painting(const Stage& stage, Quality quality);

template <class Work>
void run_pass(std::string_view name, const Work& work) {
    Profile::measure(name, [&] {
        work();
        if (Profile::is_collecting()) glFinish();
    });
}

}  // namespace decant
