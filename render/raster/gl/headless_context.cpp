#include "render/raster/gl/headless_context.hpp"

#include <array>
#include <stdexcept>

#include "render/raster/gl/objects.hpp"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

namespace decant::gl {

HeadlessContext::HeadlessContext() {
    // Drivers list their GPUs before any software device.
    std::array<EGLDeviceEXT, 16> devices{};
    EGLint count = 0;
    const auto query = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    if (query != nullptr) query(devices.size(), devices.data(), &count);
    for (int device = 0; device < count; ++device) {
        if (open(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[device], nullptr))) return;
    }
    if (open(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr))) return;
    throw std::runtime_error(
        "EGL offers no OpenGL 3.3, which pictures need; install your GPU's driver, or Mesa's software one "
        "(libegl-mesa0 and libgl1-mesa-dri)");
}

bool HeadlessContext::open(void* display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE) return false;
    const std::array<EGLint, 7> attributes = {
        EGL_CONTEXT_MAJOR_VERSION,           3,       EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK,
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
    eglBindAPI(EGL_OPENGL_API);
    context_ = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
    if (context_ == EGL_NO_CONTEXT || eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_FALSE) {
        eglTerminate(display);
        return false;
    }
    display_ = display;
    load_functions(eglGetProcAddress);
    return true;
}

HeadlessContext::~HeadlessContext() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display_, context_);
    eglTerminate(display_);
}

}  // namespace decant::gl
