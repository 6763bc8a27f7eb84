#include "render/path_tracer/open_image_denoise.hpp"

#include <dlfcn.h>

#include <memory>
#include <stdexcept>

#include "sim/compute/backend.hpp"

namespace decant {
namespace {

// The values of its C interface, in oidn.h.
constexpr int device_type_cpu = 1;
constexpr int format_float3 = 3;
constexpr int quality_balanced = 5;

void* denoiser_library() {
    static void* const handle = dlopen("libOpenImageDenoise.so.2", RTLD_NOW | RTLD_LOCAL);
    return handle;
}

template <class Result = void, class... Arguments>
Result call(const char* name, Arguments... arguments) {
    void* const function = denoiser_library() != nullptr ? dlsym(denoiser_library(), name) : nullptr;
    if (function == nullptr) throw std::runtime_error(std::string("Open Image Denoise has no ") + name);
    return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

using Handle = std::unique_ptr<void, void (*)(void*)>;

void check(const Handle& device) {
    const char* message = nullptr;
    if (call<int>("oidnGetDeviceError", device.get(), &message) == 0 && device) return;
    throw std::runtime_error(std::string("Open Image Denoise: ") + (message != nullptr ? message : "it failed") +
                             "; --set render.denoise=false does without it");
}

}  // namespace

bool open_image_denoise_is_installed() { return denoiser_library() != nullptr; }

RadianceImage open_image_denoise(const Film& film, float exposure) {
    const Handle device(call<void*>("oidnNewDevice", device_type_cpu),
                        [](void* own) { call("oidnReleaseDevice", own); });
    check(device);
    call("oidnSetDeviceInt", device.get(), "numThreads", thread_count());
    call("oidnCommitDevice", device.get());
    check(device);

    RadianceImage image{film.size, {}};
    std::vector<vec3> albedos;
    std::vector<vec3> normals;
    for (const FilmPixel& pixel : film.pixels) {
        image.pixels.push_back(pixel.emitted + pixel.reflected);
        // Its manual lets whatever is not matte have any albedo that shows the detail.
        albedos.push_back(min(pixel.albedo + pixel.emitted * exposure, 1.0F));
        normals.push_back(clamp(pixel.normal, -1.0F, 1.0F));
    }
    const Handle filter(call<void*>("oidnNewFilter", device.get(), "RT"),
                        [](void* own) { call("oidnReleaseFilter", own); });
    check(device);
    const auto share = [&](const char* name, std::vector<vec3>& pixels) {
        constexpr size_t packed = 0;  // the offset, and both strides
        call("oidnSetSharedFilterImage", filter.get(), name, static_cast<void*>(pixels.data()), format_float3,
             static_cast<size_t>(film.size.x), static_cast<size_t>(film.size.y), packed, packed, packed);
    };
    share("color", image.pixels);
    share("albedo", albedos);
    share("normal", normals);
    share("output", image.pixels);
    call("oidnSetFilterBool", filter.get(), "hdr", true);
    call("oidnSetFilterInt", filter.get(), "quality", quality_balanced);
    // Left to itself it would choose another scale for each frame of a film.
    call("oidnSetFilterFloat", filter.get(), "inputScale", exposure);
    call("oidnCommitFilter", filter.get());
    call("oidnExecuteFilter", filter.get());
    check(device);
    return image;
}

}  // namespace decant
