#pragma once
// The CUDA runtime, real or emulated, and the rules by which Decant calls it. All work goes to the legacy default
// stream, as Thrust's does, so it keeps its order even between threads. No host memory is pinned: the copies of a step
// are small, and a copy from pageable memory may be overwritten as soon as the call returns.

#include <string>
#include <string_view>

#include "sim/compute/target.hpp"

#ifdef DECANT_TARGET_CUDA
#include <cuda_runtime.h>
#else
#include "sim/compute/emulation/cuda_runtime.hpp"
#endif

namespace decant::DECANT_TARGET {

/// Also clears the thread's last error, or Thrust would report it as its own.
bool succeeded(cudaError_t status);

/// The cause of a failure, with its remedy.
std::string explain(cudaError_t status);

/// Throws a DeviceError that names the action.
void check(cudaError_t status, std::string_view action);

/// Makes Decant's card the thread's current one, and then gives a host program its own back. It restores the context
/// and not the device's number, since cudaSetDevice() would make a context on a card that the thread has never used.
class CurrentDevice {
public:
    CurrentDevice();
    ~CurrentDevice();
    CurrentDevice(const CurrentDevice&) = delete;
    CurrentDevice& operator=(const CurrentDevice&) = delete;

private:
    bool has_switched_ = false;
    void* earlier_context_ = nullptr;
};

}  // namespace decant::DECANT_TARGET
