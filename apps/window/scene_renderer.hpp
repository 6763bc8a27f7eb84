#pragma once

#include "apps/window/shared_context.hpp"
#include "render/path_tracer/path_tracer.hpp"
#include "render/raster/renderer.hpp"

namespace decant {

/// The renderers of one scene. A driver takes seconds to compile their shaders, and keeps those in the context that
/// drew with them. So they have a context of their own, in which another thread can prepare them while the window goes
/// on.
class SceneRenderer {
public:
    explicit SceneRenderer(std::shared_ptr<const Scene> scene) : scene_(std::move(scene)) {}
    ~SceneRenderer();
    SceneRenderer(const SceneRenderer&) = delete;
    SceneRenderer& operator=(const SceneRenderer&) = delete;

    /// Any thread may call it. If it throws, there is no raster renderer.
    void build(Quality quality, bool with_path_tracer);
    /// As Renderer::draw(), from any thread. The window's context can read the picture's texture.
    const gl::RenderTarget& draw(const Frame& frame, Sampling sampling);

    [[nodiscard]] const std::shared_ptr<const Scene>& scene() const { return scene_; }
    [[nodiscard]] bool is_built() const { return renderer_.has_value(); }
    [[nodiscard]] bool is_refined() const { return renderer_ && renderer_->is_refined(); }
    /// Null if it was not asked for.
    [[nodiscard]] PathTracer* path_tracer() { return path_tracer_ ? &*path_tracer_ : nullptr; }

private:
    std::shared_ptr<const Scene> scene_;
    SharedContext context_;
    std::optional<Renderer> renderer_;
    std::optional<PathTracer> path_tracer_;
};

}  // namespace decant
