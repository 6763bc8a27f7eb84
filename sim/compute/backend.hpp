#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace decant {

enum class Backend { cpu, emulated, cuda };

std::string_view name_of(Backend backend);

/// Why `backend` cannot run here, with the remedy; nothing if it can.
std::optional<std::string> why_unavailable(Backend backend);

/// The back end called `name`, where "auto" is CUDA if a usable device exists and else the CPU.
Backend choose_backend(std::string_view name);

/// What `backend` runs on, such as "AVX2, 8 lanes". It must be available.
std::string describe(Backend backend);

/// The solver's memory on `backend`. A GPU allocates the longest possible neighbour lists.
constexpr size_t bytes_per_particle(Backend backend) { return backend == Backend::cpu ? 580 : 910; }

/// The message for a GPU that has only `usable_bytes` for Decant.
std::string out_of_device_memory(size_t usable_bytes);

/// Threads that the cpu and emulated back ends use; 0 means all cores that this process may use.
void set_thread_count(int count);
int thread_count();

}  // namespace decant

/// Declares a function that a kernel source defines once per back end.
#define DECANT_PER_BACKEND(...) \
    namespace cpu {             \
    __VA_ARGS__;                \
    }                           \
    namespace emulated {        \
    __VA_ARGS__;                \
    }                           \
    namespace cuda {            \
    __VA_ARGS__;                \
    }

/// Calls the chosen back end's version of such a function.
#ifdef DECANT_WITH_CUDA
#define DECANT_DISPATCH(backend, ...)                          \
    ((backend) == ::decant::Backend::cuda  ? cuda::__VA_ARGS__ \
     : (backend) == ::decant::Backend::cpu ? cpu::__VA_ARGS__  \
                                           : emulated::__VA_ARGS__)
#else
#define DECANT_DISPATCH(backend, ...) ((backend) == ::decant::Backend::cpu ? cpu::__VA_ARGS__ : emulated::__VA_ARGS__)
#endif
