#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "sim/core/error.hpp"

namespace decant {

enum class Backend { cpu, emulated, cuda };

std::string_view name_of(Backend backend);

/// Why `backend` cannot run here, with the remedy; nothing if it can.
std::optional<std::string> why_unavailable(Backend backend);

/// Whether this build has CUDA and this machine has NVIDIA's driver, so that a card ought to work.
bool expects_gpu();

/// CUDA's number for the card that has passed its trial, if one has. This starts no trial.
std::optional<int> card_in_use();

/// A GPU has failed, or has no room for the work. The CPU may still do it.
class DeviceError : public SimulationError {
public:
    using SimulationError::SimulationError;
};

using WarningSink = std::function<void(const std::string& warning)>;

/// A back end, and what is to happen if its device fails.
struct BackendChoice {
    Backend backend;
    WarningSink on_fallback;  ///< it is told why the CPU takes over; with none, the failure is an error

    BackendChoice(Backend chosen, WarningSink sink = {}) : backend(chosen), on_fallback(std::move(sink)) {}
    operator Backend() const { return backend; }

    /// Changes to the CPU, or throws `error` if it may not.
    void fall_back(const DeviceError& error);
};

/// Prints to standard error, unless it has just printed the same.
void print_warning_once(const std::string& warning);

/// The back end called `name`. "auto" is CUDA if a kernel runs on some card, with the CPU to fall back on.
BackendChoice choose_backend(std::string_view name, const WarningSink& warn = print_warning_once);

/// Returns once all queued work is done. Throws a DeviceError if any of it failed.
void wait_for(Backend backend);

/// What `backend` runs on, such as "AVX2, 8 lanes". It must be available.
std::string describe(Backend backend);

/// The solver's memory on `backend`. A GPU allocates the longest possible neighbour lists.
constexpr size_t bytes_per_particle(Backend backend) { return backend == Backend::cpu ? 610 : 1000; }

/// The message for a GPU that has only `usable_bytes` for Decant.
std::string out_of_device_memory(size_t usable_bytes);

/// Threads that the cpu and emulated back ends use; 0 means all cores that this process may use.
void set_thread_count(int count);
int thread_count();

enum class SimdLevel { baseline, avx2, avx512 };

/// The widest that this processor runs and the variable DECANT_SIMD allows. Only a portable build asks.
SimdLevel simd_level();

}  // namespace decant

/// Declares a function that a kernel source defines once per back end.
#define DECANT_PER_BACKEND(...) \
    namespace cpu {             \
    __VA_ARGS__;                \
    }                           \
    namespace cpu_avx2 {        \
    __VA_ARGS__;                \
    }                           \
    namespace cpu_avx512 {      \
    __VA_ARGS__;                \
    }                           \
    namespace emulated {        \
    __VA_ARGS__;                \
    }                           \
    namespace cuda {            \
    __VA_ARGS__;                \
    }

#ifdef DECANT_WITH_SIMD_VARIANTS
#define DECANT_ON_CPU(...)                                                           \
    (::decant::simd_level() == ::decant::SimdLevel::avx512 ? cpu_avx512::__VA_ARGS__ \
     : ::decant::simd_level() == ::decant::SimdLevel::avx2 ? cpu_avx2::__VA_ARGS__   \
                                                           : cpu::__VA_ARGS__)
#else
#define DECANT_ON_CPU(...) cpu::__VA_ARGS__
#endif

// A back end that was not built is never chosen, so the CPU's function stands in its place.
#ifdef DECANT_WITH_EMULATION
#define DECANT_ON_EMULATION(...) emulated::__VA_ARGS__
#else
#define DECANT_ON_EMULATION(...) cpu::__VA_ARGS__
#endif

#ifdef DECANT_WITH_CUDA
#define DECANT_ON_DEVICE(backend, ...) \
    ((backend) == ::decant::Backend::cuda ? cuda::__VA_ARGS__ : DECANT_ON_EMULATION(__VA_ARGS__))
#else
#define DECANT_ON_DEVICE(backend, ...) (static_cast<void>(backend), DECANT_ON_EMULATION(__VA_ARGS__))
#endif

/// Calls the chosen back end's version of such a function.
#define DECANT_DISPATCH(backend, ...) \
    ((backend) == ::decant::Backend::cpu ? DECANT_ON_CPU(__VA_ARGS__) : DECANT_ON_DEVICE(backend, __VA_ARGS__))
