#pragma once

#include "surface/builder.hpp"

namespace decant {

/// A particle that is drawn as a ball, in sRGB.
struct Bead {
    vec3 position;
    vec3 colour;
};

/// What moves in a scene, at one moment. Both renderers draw it.
struct Frame {
    std::span<const Pose> poses;
    const Surface& liquid;
    View view;
    bool wireframe = false;
    std::span<const Bead> beads{};  ///< only the raster renderer draws them

    /// The liquid's mesh, with the far side of a screen-space one as its back.
    [[nodiscard]] Mesh liquid_hull() const;
};

/// Around the scene, with room for the liquid that clings to its outside.
Box stage_box(const Scene& scene);

/// The same, and around wherever its bodies are now.
Box stage_box(const Scene& scene, std::span<const Pose> poses);

}  // namespace decant
