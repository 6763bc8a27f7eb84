#pragma once

#include "render/output/image.hpp"
#include "render/raster/common/settings.hpp"
#include "render/scene/frame.hpp"

namespace decant {

namespace gl {
class RenderTarget;
}  // namespace gl

/// Draws one scene with OpenGL 3.3. The scene and the current context must outlive it.
class Renderer {
public:
    Renderer(const Scene& scene, Quality quality);
    ~Renderer();

    /// The picture is to be stretched over the frame's view, and stays valid until the next call.
    const gl::RenderTarget& draw(const Frame& frame, Sampling sampling);

    /// The same into memory, at the view's size.
    Image render(const Frame& frame, Sampling sampling);

    /// Whether the last frame was at rest, and is all drawn at fine quality.
    [[nodiscard]] bool is_refined() const;

private:
    struct Passes;
    std::unique_ptr<Passes> passes_;
};

}  // namespace decant
