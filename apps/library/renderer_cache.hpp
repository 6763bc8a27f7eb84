#pragma once

#include "render/raster/renderer.hpp"

namespace decant {

/// A raster renderer on the process's one OpenGL context. Any thread may use it, and they take turns.
class RendererCache {
public:
    RendererCache() = default;
    RendererCache(const RendererCache&) = delete;
    RendererCache& operator=(const RendererCache&) = delete;
    ~RendererCache();

    /// Makes a new renderer, which compiles shaders, only if the scene or the quality is not the last call's.
    Image render(const std::shared_ptr<const Scene>& scene, bool is_draft, const Frame& frame);

private:
    std::shared_ptr<const Scene> scene_;
    bool is_draft_ = false;
    std::unique_ptr<Renderer> renderer_;
};

}  // namespace decant
