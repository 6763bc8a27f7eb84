#include "render/raster/shader_cache.hpp"

#include "render/raster/gl/headless_context.hpp"
#include "render/raster/renderer.hpp"

namespace decant {

void fill_shader_cache(const Scene& scene, const Frame& frame) {
    using enum Sampling::History;
    constexpr float rows = 64;
    const Frame small{frame.poses, frame.liquid, frame.view.scaled(rows / static_cast<float>(frame.view.size.y))};
    try {
        const gl::HeadlessContext context;
        Renderer renderer(scene, Quality::fast());
        // Some shaders are compiled again once the textures of an earlier frame exist.
        for (const Sampling::History history : {moving, moving, moving, at_rest, drifting, at_rest})
            renderer.render(small, {0.5F, !traces_heights(scene), history});
    } catch (const std::runtime_error&) {
        // The window compiles them itself, and reports any fault.
        return;
    }
}

}  // namespace decant
