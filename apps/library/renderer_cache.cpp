#include "apps/library/renderer_cache.hpp"

#include <unistd.h>

#include <atomic>
#include <mutex>
#include <tuple>

#include "render/raster/gl/headless_context.hpp"
#include "sim/core/error.hpp"

namespace decant {
namespace {

std::mutex context_mutex;
// It is never destroyed, since the driver may be unloaded first when the process ends.
gl::HeadlessContext* context = nullptr;
std::atomic<pid_t> context_process = 0;

/// A driver's threads do not survive a fork, and a call in the child would wait for them for ever.
bool is_forked() { return context_process != 0 && context_process != getpid(); }

}  // namespace

RendererCache::~RendererCache() {
    if (!renderer_) return;
    try {
        if (!is_forked()) {
            const std::scoped_lock lock(context_mutex);
            const gl::HeadlessContext::Binding binding(*context);
            renderer_.reset();
        }
    } catch (const UnavailableError&) {
        // Without its context it would delete another's objects, so it is abandoned below.
    }
    std::ignore = renderer_.release();
}

Image RendererCache::render(const std::shared_ptr<const Scene>& scene, bool is_draft, const Frame& frame) {
    if (is_forked()) {
        throw UnavailableError(
            "OpenGL cannot be used in a process that was forked after a picture; start workers by \"spawn\", or use "
            "the raytrace renderer");
    }
    context_process = getpid();
    const std::scoped_lock lock(context_mutex);
    if (context == nullptr) context = new gl::HeadlessContext(gl::HeadlessContext::Unbound());
    const gl::HeadlessContext::Binding binding(*context);
    if (!renderer_ || scene != scene_ || is_draft != is_draft_) {
        renderer_.reset();
        scene_ = scene;
        is_draft_ = is_draft;
        renderer_ = std::make_unique<Renderer>(*scene_, is_draft ? Quality::fast() : Quality::fine());
    }
    return renderer_->render(frame, Sampling::of_still(frame.view.size, is_draft));
}

}  // namespace decant
