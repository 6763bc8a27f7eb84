#include "render/raster/gl/headless_context.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <vector>

#include "render/raster/gl/debug_output.hpp"
#include "render/raster/gl/objects.hpp"
#include "sim/compute/backend.hpp"
#include "sim/core/error.hpp"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

namespace decant::gl {
namespace {

[[noreturn]] void fail(const std::string& cause) {
    throw UnavailableError("pictures need OpenGL 3.3, and " + cause +
                           "; install your GPU's driver, or Mesa's software one (libegl1, libegl-mesa0 and "
                           "libgl1-mesa-dri), or use the raytrace renderer, which needs none");
}

/// EGL is loaded on first use, so that everything but pictures runs on a machine without it.
void* egl_symbol(const char* name) {
    static void* const library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) fail("libEGL.so.1 cannot be loaded");
    void* const symbol = dlsym(library, name);
    if (symbol == nullptr) fail(std::string("libEGL.so.1 lacks ") + name);
    return symbol;
}

#define DECANT_EGL(function) reinterpret_cast<decltype(&(function))>(egl_symbol(#function))

template <class Function>
Function egl_extension(const char* name) {
    return reinterpret_cast<Function>(DECANT_EGL(eglGetProcAddress)(name));
}

/// The card that simulates comes first, since meshes reach only that one by interop. The rest keep the drivers' order,
/// which has GPUs before any software device.
std::vector<EGLDeviceEXT> devices_by_preference() {
    const auto list = egl_extension<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT");
    EGLint count = 0;
    if (list == nullptr || list(0, nullptr, &count) == EGL_FALSE || count == 0) return {};
    std::vector<EGLDeviceEXT> devices(count);
    list(count, devices.data(), &count);
    const std::optional<int> card = card_in_use();
    const auto query = egl_extension<PFNEGLQUERYDEVICEATTRIBEXTPROC>("eglQueryDeviceAttribEXT");
    if (!card || query == nullptr) return devices;
    std::stable_partition(devices.begin(), devices.end(), [&](EGLDeviceEXT device) {
        EGLAttrib number = -1;
        return query(device, EGL_CUDA_DEVICE_NV, &number) == EGL_TRUE && number == *card;
    });
    return devices;
}

}  // namespace

HeadlessContext::HeadlessContext() { open(); }

HeadlessContext::HeadlessContext(Unbound /*tag*/) {
    const Binding earlier;
    open();
}

void HeadlessContext::open() {
    const auto display_of = DECANT_EGL(eglGetPlatformDisplay);
    for (EGLDeviceEXT device : devices_by_preference()) {
        if (open(display_of(EGL_PLATFORM_DEVICE_EXT, device, nullptr))) return;
    }
    if (!open(display_of(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr))) fail("EGL offers no driver for it");
}

// Displays are never terminated, since EGL shares them with whatever else in the process uses it.
bool HeadlessContext::open(void* display) {
    if (display == EGL_NO_DISPLAY || DECANT_EGL(eglInitialize)(display, nullptr, nullptr) == EGL_FALSE) return false;
    std::vector<EGLint> attributes = {EGL_CONTEXT_MAJOR_VERSION,       3,
                                      EGL_CONTEXT_MINOR_VERSION,       3,
                                      EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT};
    if (wants_debug_output()) attributes.insert(attributes.end(), {EGL_CONTEXT_OPENGL_DEBUG, EGL_TRUE});
    attributes.push_back(EGL_NONE);
    DECANT_EGL(eglBindAPI)(EGL_OPENGL_API);
    context_ = DECANT_EGL(eglCreateContext)(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
    if (context_ == EGL_NO_CONTEXT) return false;
    if (DECANT_EGL(eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_FALSE) {
        DECANT_EGL(eglDestroyContext)(display, context_);
        return false;
    }
    display_ = display;
    load_functions(DECANT_EGL(eglGetProcAddress));
    return true;
}

HeadlessContext::~HeadlessContext() {
    if (DECANT_EGL(eglGetCurrentContext)() == context_)
        DECANT_EGL(eglMakeCurrent)(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    DECANT_EGL(eglDestroyContext)(display_, context_);
}

HeadlessContext::Binding::Binding()
    : api_(DECANT_EGL(eglQueryAPI)()),
      display_(DECANT_EGL(eglGetCurrentDisplay)()),
      draw_surface_(DECANT_EGL(eglGetCurrentSurface)(EGL_DRAW)),
      read_surface_(DECANT_EGL(eglGetCurrentSurface)(EGL_READ)),
      context_(DECANT_EGL(eglGetCurrentContext)()) {}

HeadlessContext::Binding::Binding(const HeadlessContext& context) : Binding() {
    DECANT_EGL(eglBindAPI)(EGL_OPENGL_API);
    if (DECANT_EGL(eglMakeCurrent)(context.display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context.context_) == EGL_FALSE)
        throw UnavailableError("this thread has an OpenGL context that EGL cannot replace; render from another thread");
}

HeadlessContext::Binding::~Binding() {
    void* const display = DECANT_EGL(eglGetCurrentDisplay)();
    if (display != EGL_NO_DISPLAY) DECANT_EGL(eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    DECANT_EGL(eglBindAPI)(api_);
    if (context_ != EGL_NO_CONTEXT) DECANT_EGL(eglMakeCurrent)(display_, draw_surface_, read_surface_, context_);
}

}  // namespace decant::gl
