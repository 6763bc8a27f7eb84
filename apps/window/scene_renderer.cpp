#include "apps/window/scene_renderer.hpp"

namespace decant {

SceneRenderer::~SceneRenderer() {
    const SharedContext::Binding binding(context_);
    renderer_.reset();
}

void SceneRenderer::build(Quality quality, bool with_path_tracer) {
    if (with_path_tracer) path_tracer_.emplace(*scene_);
    const SharedContext::Binding binding(context_);
    renderer_.emplace(*scene_, quality);
}

const gl::RenderTarget& SceneRenderer::draw(const Frame& frame, Sampling sampling) {
    if (!renderer_) throw std::logic_error("the scene's renderer is not built");
    const SharedContext::Binding binding(context_);
    return renderer_->draw(frame, sampling);
}

}  // namespace decant
