#pragma once
// What the parts of the emulated runtime share.

#include <mutex>
#include <vector>

#include "sim/compute/emulation/cuda_runtime.hpp"

namespace decant::emulated {

struct Card {
    cudaError_t on_use = cudaSuccess;     ///< of whatever needs a context
    cudaError_t on_launch = cudaSuccess;  ///< of a kernel, whose code is loaded only then
    int capability = 86;
    bool has_context = false;
};

struct Machine {
    cudaError_t on_start = cudaSuccess;
    int driver_version = CUDART_VERSION;
    std::vector<Card> cards{Card()};
    size_t memory_bytes = size_t{24} << 30U;
    bool converges_warps = false;
    bool refuses_graphs = false;
    bool refuses_loops = false;
    bool refuses_updates = false;
    bool refuses_registration = false;
    bool refuses_mapping = false;
    bool miscomputes = false;
    long kernels_until_fault = -1;
    cudaError_t fault = cudaSuccess;
    cudaError_t sticky_error = cudaSuccess;  ///< once a kernel has failed, every later call returns it
    int card_in_use = -1;                    ///< the one that holds memory
};

/// It is held by each call of the runtime.
inline std::recursive_mutex driver_mutex;

Machine& machine();

/// Keeps an error for cudaGetLastError(), and returns it.
cudaError_t noted(cudaError_t status);

/// Why the calling thread cannot use its current card, if it cannot.
cudaError_t context_status();

/// Runs one call of the runtime that needs a context.
template <class Call>
cudaError_t in_context(const Call& call) {
    const std::scoped_lock lock(driver_mutex);
    const cudaError_t status = context_status();
    return noted(status != cudaSuccess ? status : call());
}

/// A kernel with a copy of its parameters.
struct BoundKernel {
    const KernelImage* image = nullptr;
    dim3 grid;
    dim3 block;
    std::array<std::vector<std::max_align_t>, 2> parameters;

    /// Checks them against a GPU's limits.
    cudaError_t bind(const cudaKernelNodeParams& launch);
    /// A failure shows only in later calls, as on a GPU.
    void run() const;
};

}  // namespace decant::emulated
