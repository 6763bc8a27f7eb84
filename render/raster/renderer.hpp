#pragma once

#include "render/output/image.hpp"
#include "render/scene/frame.hpp"

namespace decant {

struct Quality {
    int max_interfaces;      ///< that one ray passes between air, glass and liquid
    bool traces_reflection;  ///< whether a ray's strongest reflection shows bodies, and not the surroundings alone
    int light_map_side;      ///< texels of shadows and caustics
    int obstacle_tile_side;  ///< texels of each virtual view
    int height_detail;       ///< multiplies the strides of a height-traced ray

    static constexpr Quality fast() { return {8, false, 144, 192, 1}; }
    static constexpr Quality fine() { return {16, true, 480, 768, 3}; }
};

/// How many rays a picture gets.
struct Rays {
    float per_pixel_side = 1;  ///< 2 smooths edges
    /// Whether the picture may also use those of the last few, so that whatever is at rest is twice as sharp.
    bool interlace = false;
};

inline bool traces_heights(const Scene& scene) { return scene.render.refraction == Refraction::height_trace; }

/// Draws one scene with OpenGL 3.3. The scene and the current context must outlive it.
class Renderer {
public:
    Renderer(const Scene& scene, Quality quality);
    ~Renderer();

    /// Draws into the window, from pixel `corner` on.
    void draw(const Frame& frame, ivec2 corner, Rays rays);

    /// The same into memory.
    Image photograph(const Frame& frame, Rays rays);

private:
    struct Passes;
    std::unique_ptr<Passes> passes_;
};

}  // namespace decant
