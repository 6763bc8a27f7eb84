#include "sim/compute/backend.hpp"

#include <filesystem>

#include "sim/core/error.hpp"

namespace decant {

DECANT_PER_BACKEND(std::string describe_device())
namespace cuda {
std::optional<std::string> device_problem();
}

namespace {

std::optional<std::string> cuda_problem() {
    std::error_code ignored;
    // The second path is how WSL2 shows a GPU.
    const bool has_driver =
        std::filesystem::exists("/proc/driver/nvidia", ignored) || std::filesystem::exists("/dev/dxg", ignored);
#ifdef DECANT_WITH_CUDA
    // With no driver at all the runtime reports "insufficient driver version", which misleads.
    if (!has_driver) return "this machine has no NVIDIA GPU, or its driver is not loaded";
    return cuda::device_problem();
#else
    return has_driver ? "built without the CUDA toolkit; to use your GPU, install CUDA 12 or later and ./run again"
                      : "built without the CUDA toolkit, and no NVIDIA driver is loaded";
#endif
}

}  // namespace

std::string_view name_of(Backend backend) {
    switch (backend) {
        case Backend::cpu: return "cpu";
        case Backend::emulated: return "emulated";
        case Backend::cuda: return "cuda";
    }
    return "";
}

std::optional<std::string> why_unavailable(Backend backend) {
    return backend == Backend::cuda ? cuda_problem() : std::nullopt;
}

Backend choose_backend(std::string_view name) {
    if (name == "auto") return why_unavailable(Backend::cuda) ? Backend::cpu : Backend::cuda;
    for (const Backend backend : {Backend::cpu, Backend::emulated, Backend::cuda}) {
        if (name != name_of(backend)) continue;
        if (const auto problem = why_unavailable(backend)) {
            throw UnavailableError("the " + std::string(name) + " back end is unavailable: " + *problem +
                                   "; use --backend cpu");
        }
        return backend;
    }
    throw InputError("unknown back end \"" + std::string(name) + "\"; choose auto, cuda, cpu or emulated");
}

std::string out_of_device_memory(size_t usable_bytes) {
    constexpr size_t surface_bytes = 200;
    return "the GPU is out of memory: its " + std::to_string(usable_bytes >> 20U) + " MiB hold about " +
           std::to_string(usable_bytes / (bytes_per_particle(Backend::cuda) + surface_bytes) / 1000 * 1000) +
           " particles; raise liquid.spacing, or use --backend cpu";
}

std::string describe(Backend backend) { return DECANT_DISPATCH(backend, describe_device()); }

}  // namespace decant
