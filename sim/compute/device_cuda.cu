// Memory and error checks of the cuda back end.

#include <cuda_runtime.h>

#include <atomic>
#include <stdexcept>

#include "sim/compute/buffer.hpp"
#include "sim/compute/launch.hpp"

namespace decant::cuda {
namespace {

std::atomic<size_t> allocated_bytes = 0;

void check(cudaError_t status, const std::string_view action) {
    if (status == cudaSuccess) return;
    throw std::runtime_error("CUDA failed in " + std::string(action) + ": " + cudaGetErrorString(status));
}

cudaDeviceProp device_properties() {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, 0), "reading the device's properties");
    return properties;
}

}  // namespace

std::optional<std::string> device_problem() {
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    if (status == cudaErrorInsufficientDriver) {
        return "the NVIDIA driver is missing or older than CUDA " + std::to_string(CUDART_VERSION / 1000) + " needs";
    }
    if (status != cudaSuccess) return cudaGetErrorString(status);
    if (count == 0) return "the NVIDIA driver sees no GPU";
    const cudaDeviceProp properties = device_properties();
    if (properties.major * 10 + properties.minor < 75) {
        return std::string(properties.name) + " is older than compute capability 7.5";
    }
    return std::nullopt;
}

std::string describe_device() {
    const cudaDeviceProp properties = device_properties();
    return std::string(properties.name) + ", " + std::to_string(properties.totalGlobalMem >> 20U) + " MiB";
}

void check_launch(const char* name) {
    check(cudaGetLastError(), name);
    if (Profile::is_collecting()) check(cudaDeviceSynchronize(), name);
}

void* allocate_bytes(size_t bytes) {
    void* memory = nullptr;
    const cudaError_t status = cudaMalloc(&memory, bytes);
    if (status == cudaErrorMemoryAllocation) {
        cudaGetLastError();  // clears the error, or the next launch would report it
        size_t free_bytes = 0;
        size_t total_bytes = 0;
        check(cudaMemGetInfo(&free_bytes, &total_bytes), "measuring memory");
        throw std::runtime_error(out_of_device_memory(free_bytes + allocated_bytes));
    }
    check(status, "an allocation");
    allocated_bytes += bytes;
    zero_bytes(memory, bytes);
    return memory;
}

// Destructors call this and cannot throw. A broken context fails the next checked call anyway.
void release_bytes(void* memory, size_t bytes) noexcept {
    if (memory != nullptr && cudaFree(memory) == cudaSuccess) allocated_bytes -= bytes;
}

void copy_bytes(void* to, const void* from, size_t bytes) {
    if (bytes > 0) check(cudaMemcpy(to, from, bytes, cudaMemcpyDefault), "a copy");
}

void zero_bytes(void* memory, size_t bytes) {
    if (bytes > 0) check(cudaMemsetAsync(memory, 0, bytes), "clearing memory");
}

}  // namespace decant::cuda
