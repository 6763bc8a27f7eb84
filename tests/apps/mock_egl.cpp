// Stands in for libEGL on a machine with a software device and two NVIDIA cards. It prints each device that a program
// asks for, and opens none.

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <array>
#include <cstdio>
#include <string_view>

namespace {

std::array<EGLAttrib, 3> cuda_numbers = {0, 1, -1};

EGLBoolean list_devices(EGLint room, EGLDeviceEXT* devices, EGLint* count) {
    *count = cuda_numbers.size();
    for (EGLint k = 0; k < room && k < *count; ++k) devices[k] = &cuda_numbers.at(k);
    return EGL_TRUE;
}

EGLBoolean query_device(EGLDeviceEXT device, EGLint attribute, EGLAttrib* value) {
    *value = *static_cast<EGLAttrib*>(device);
    return attribute == EGL_CUDA_DEVICE_NV && *value >= 0 ? EGL_TRUE : EGL_FALSE;
}

}  // namespace

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* procname) {
    using Function = __eglMustCastToProperFunctionPointerType;
    return std::string_view(procname) == "eglQueryDevicesEXT" ? reinterpret_cast<Function>(list_devices)
                                                              : reinterpret_cast<Function>(query_device);
}

EGLDisplay eglGetPlatformDisplay(EGLenum /*platform*/, void* native_display, const EGLAttrib* /*attrib_list*/) {
    if (native_display != nullptr) std::fprintf(stderr, "EGL device %ld\n", *static_cast<EGLAttrib*>(native_display));
    return EGL_NO_DISPLAY;
}
