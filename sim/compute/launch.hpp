#pragma once

#include <algorithm>

#include "sim/compute/lanes.hpp"
#include "sim/compute/profile.hpp"
#include "sim/compute/thread_pool.hpp"

#ifndef DECANT_TARGET_CPU
#include "sim/compute/device/kernel_launch.hpp"
#endif

namespace decant::DECANT_TARGET {

/// On the cpu back end, one thread runs this many consecutive items in order.
inline constexpr int chunk_items = 128;

#ifdef DECANT_TARGET_CPU

// The host's forms of what device/kernel_launch.hpp declares.

template <class Body>
void repeat_until(const bool* is_done, const Body& body) {
    do body();
    while (!*is_done);
}

struct LaunchGraphs {
    template <class Work>
    static auto queue(const Work& work) {
        return work();
    }
};

#endif

template <int Stride, int Chunk, class Kernel>
void launch_every([[maybe_unused]] const char* name, int count, const Kernel& kernel) {
    if (count <= 0) return;
    Profile::measure(name, [&] {
#ifndef DECANT_TARGET_CPU
        enqueue(KernelLaunch::of(name, count, kernel));
#else
        run_chunks((count + Chunk - 1) / Chunk, [&](int chunk) __attribute__((flatten)) {
            const Kernel local = kernel;  // a copy, so that its captures cannot alias what it writes
            const int end = std::min(count, (chunk + 1) * Chunk);
            for (int item = chunk * Chunk; item < end; item += Stride) local(item);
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

/// A span is a chunk on the CPU, and one item on a GPU.
inline constexpr int span_items = this_backend == Backend::cpu ? chunk_items : 1;

DECANT_INLINE int span_end(int first, int count) { return count - first < span_items ? count : first + span_items; }

/// Calls `kernel(first)` once for each span, for a kernel that shares work between batches, such as a sum over lanes.
template <class Kernel>
void launch_spans(const char* name, int count, const Kernel& kernel) {
    launch_every<span_items, chunk_items>(name, count, kernel);
}

/// Calls `visit(i)` for each batch of a span.
template <class Visit>
DECANT_INLINE void for_each_batch(int first, int count, const Visit& visit) {
    if constexpr (span_items == 1) {
        visit(first);
    } else {
        for (int i = first, end = span_end(first, count); i < end; i += lane_count) visit(i);
    }
}

}  // namespace decant::DECANT_TARGET
