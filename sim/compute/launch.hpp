#pragma once

#include <algorithm>

#include "sim/compute/lanes.hpp"
#include "sim/compute/profile.hpp"
#include "sim/compute/thread_pool.hpp"

namespace decant::DECANT_TARGET {

/// On the cpu back end, one thread runs this many consecutive items in order.
inline constexpr int chunk_items = 128;

#if defined(DECANT_TARGET_CUDA)

/// Throws if the last launch failed. While profiling, it also waits for the launch.
void check_launch(const char* name);

template <class Kernel>
__global__ void run_items(int count, Kernel kernel) {
    const int item = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
    if (item < count) kernel(item);
}

#elif defined(DECANT_TARGET_EMULATED)

/// Runs the items in shuffled order, with device memory readable only meanwhile.
void run_shuffled(int count, void (*item)(const void* kernel, int index), const void* kernel);

#endif

template <int StepParameters, int Chunk, class Kernel>
void launch_every([[maybe_unused]] const char* name, int count, const Kernel& kernel) {
    if (count <= 0) return;
    Profile::measure(name, [&] {
#if defined(DECANT_TARGET_CUDA)
        constexpr int block_threads = 128;
        run_items<<<(count + block_threads - 1) / block_threads, block_threads>>>(count, kernel);
        check_launch(name);
#elif defined(DECANT_TARGET_EMULATED)
        run_shuffled(
            count, [](const void* erased, int index) { (*static_cast<const Kernel*>(erased))(index); }, &kernel);
#else
        run_chunks((count + Chunk - 1) / Chunk, [&](int chunk) __attribute__((flatten)) {
            const Kernel local = kernel;  // a copy, so that its captures cannot alias what it writes
            const int end = std::min(count, (chunk + 1) * Chunk);
            for (int item = chunk * Chunk; item < end; item += StepParameters) local(item);
        });
#endif
    });
}

/// Calls `kernel(i)` for every i below `count`, in any order.
template <class Kernel>
void launch(const char* name, int count, const Kernel& kernel) {
    launch_every<1, chunk_items>(name, count, kernel);
}

/// The same, for items that each take microseconds.
template <class Kernel>
void launch_heavy(const char* name, int count, const Kernel& kernel) {
    launch_every<1, 1>(name, count, kernel);
}

/// Calls `kernel(i)` once for each `lane_count` items from i on. Its arrays must be padded to whole batches.
template <class Kernel>
void launch_lanes(const char* name, int count, const Kernel& kernel) {
    launch_every<lane_count, chunk_items>(name, count, kernel);
}

}  // namespace decant::DECANT_TARGET
