#pragma once

#include "render/output/image.hpp"
#include "render/raster/common/settings.hpp"
#include "render/scene/frame.hpp"

namespace decant {

/// Draws one scene with OpenGL 3.3. The scene and the current context must outlive it.
class Renderer {
public:
    Renderer(const Scene& scene, Quality quality);
    ~Renderer();

    /// Draws into the window, from pixel `corner` on.
    void draw(const Frame& frame, ivec2 corner, Sampling sampling);

    /// The same into memory.
    Image render(const Frame& frame, Sampling sampling);

    /// Whether the last frame was at rest, and is all drawn at fine quality.
    [[nodiscard]] bool is_refined() const;

private:
    struct Passes;
    std::unique_ptr<Passes> passes_;
};

}  // namespace decant
