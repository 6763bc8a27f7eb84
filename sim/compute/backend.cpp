#include "sim/compute/backend.hpp"

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <utility>

#include "sim/compute/emulation/machine.hpp"
#include "sim/compute/resident.hpp"

namespace decant {

DECANT_PER_BACKEND(std::string describe_device())
DECANT_PER_BACKEND(std::optional<std::string> device_problem())
DECANT_PER_BACKEND(std::optional<int> chosen_card())
DECANT_PER_BACKEND(void wait_for_device())
DECANT_PER_BACKEND(void copy_bytes(void* to, const void* from, size_t bytes))

namespace {

bool has_nvidia_driver() {
    std::error_code ignored;
    // A container may have only the second. The last is how WSL2 shows an NVIDIA GPU.
    return std::filesystem::exists("/proc/driver/nvidia", ignored) ||
           std::filesystem::exists("/dev/nvidiactl", ignored) ||
           std::filesystem::exists("/usr/lib/wsl/lib/libcuda.so.1", ignored);
}

#ifdef DECANT_WITH_CUDA
constexpr bool has_cuda = true;
#else
constexpr bool has_cuda = false;
#endif

#ifdef DECANT_WITH_EMULATION
constexpr bool has_emulation = true;
#else
constexpr bool has_emulation = false;
#endif

Backend gpu_backend() { return emulated::stands_in_for_gpu() ? Backend::emulated : Backend::cuda; }

BackendChoice choose_automatically(const WarningSink& warn) {
    const Backend gpu = gpu_backend();
    const auto problem = why_unavailable(gpu);
    // The solver and each builder meet the same failure, and only the first has the cause.
    const auto warn_once = [warn, has_warned = std::make_shared<std::atomic<bool>>()](const std::string& warning) {
        if (!has_warned->exchange(true)) warn(warning);
    };
    if (!problem) return {gpu, warn_once};
    if (gpu == Backend::emulated || expects_gpu()) warn("the CPU does the work, since the GPU cannot: " + *problem);
    return Backend::cpu;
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

bool expects_gpu() { return has_cuda && has_nvidia_driver(); }

std::optional<int> card_in_use() { return DECANT_ON_DEVICE(gpu_backend(), chosen_card()); }

std::optional<std::string> why_unavailable(Backend backend) {
    if (backend == Backend::cuda && !has_cuda) {
        return has_nvidia_driver()
                   ? "built without the CUDA toolkit; to use your GPU, install CUDA 12 or later, in a version that "
                     "supports this system, then delete build/ and ./run again"
                   : "built without the CUDA toolkit, and no NVIDIA driver is loaded";
    }
    if (backend == Backend::emulated && !has_emulation)
        return "only a build for tests has it, or one with -DDECANT_EMULATED=ON";
    // With no driver at all the runtime reports "insufficient driver version", which misleads.
    if (backend == Backend::cuda && !has_nvidia_driver())
        return "this machine has no NVIDIA GPU, or its driver is not loaded";
    return DECANT_DISPATCH(backend, device_problem());
}

void BackendChoice::fall_back(const DeviceError& error) {
    if (!on_fallback) throw error;
    backend = Backend::cpu;
    std::exchange(on_fallback, nullptr)(std::string("the CPU takes over, since ") + error.what());
}

void print_warning_once(const std::string& warning) {
    static std::mutex mutex;
    static std::string last;
    const std::scoped_lock lock(mutex);
    if (std::exchange(last, warning) != warning) std::fprintf(stderr, "decant: warning: %s\n", warning.c_str());
}

BackendChoice choose_backend(std::string_view name, const WarningSink& warn) {
    if (name == "auto") return choose_automatically(warn);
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
           " particles; raise liquid.spacing";
}

#ifdef DECANT_WITH_SIMD_VARIANTS
SimdLevel simd_level() {
    static const SimdLevel level = [] {
        const char* variable = std::getenv("DECANT_SIMD");
        const std::string limit = variable != nullptr ? variable : "avx512";
        if (limit != "sse4" && limit != "avx2" && limit != "avx512")
            throw InputError("DECANT_SIMD must be sse4, avx2 or avx512, not \"" + limit + "\"");
        if (limit == "avx512" && __builtin_cpu_supports("x86-64-v4")) return SimdLevel::avx512;
        return limit != "sse4" && __builtin_cpu_supports("x86-64-v3") ? SimdLevel::avx2 : SimdLevel::baseline;
    }();
    return level;
}
#endif

void wait_for(Backend backend) { DECANT_DISPATCH(backend, wait_for_device()); }

void copy_to_host(Backend memory, void* to, const void* from, size_t bytes) {
    DECANT_DISPATCH(memory, copy_bytes(to, from, bytes));
}

std::string describe(Backend backend) { return DECANT_DISPATCH(backend, describe_device()); }

}  // namespace decant
