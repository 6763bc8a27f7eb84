// A stand-in for a GPU that fails where a GPU would: on host reads of device memory, and on reliance on launch order.

#include <omp.h>
#include <sys/mman.h>

#include <cstring>
#include <map>
#include <mutex>
#include <new>
#include <numeric>

#include "sim/compute/buffer.hpp"
#include "sim/compute/device_access.hpp"
#include "sim/compute/launch.hpp"
#include "sim/compute/traffic.hpp"

namespace decant::emulated {
namespace {

std::recursive_mutex device_mutex;
std::map<char*, size_t> allocations;
int access_depth = 0;

/// Adjacent allocations are protected in one call, which keeps a launch cheap.
void protect_all(int protection) {
    constexpr size_t page_bytes = 4096;
    char* start = nullptr;
    size_t length = 0;
    for (const auto& [memory, bytes] : allocations) {
        if (memory != start + length) {
            if (length > 0) mprotect(start, length, protection);
            start = memory;
            length = 0;
        }
        length += (bytes + page_bytes - 1) / page_bytes * page_bytes;
    }
    if (length > 0) mprotect(start, length, protection);
}

bool is_on_device(const void* memory) {
    const auto after = allocations.upper_bound(const_cast<char*>(static_cast<const char*>(memory)));
    return after != allocations.begin() && memory < std::prev(after)->first + std::prev(after)->second;
}

}  // namespace

Traffic& traffic() {
    static Traffic totals;
    return totals;
}

DeviceAccess::DeviceAccess() {
    device_mutex.lock();
    omp_set_num_threads(thread_count());
    if (access_depth++ == 0) protect_all(PROT_READ | PROT_WRITE);
}

DeviceAccess::~DeviceAccess() {
    if (--access_depth == 0) protect_all(PROT_NONE);
    device_mutex.unlock();
}

std::string describe_device() { return "the CUDA path on the host, " + std::to_string(thread_count()) + " threads"; }

void* allocate_bytes(size_t bytes) {
    const std::scoped_lock lock(device_mutex);
    const int protection = access_depth > 0 ? PROT_READ | PROT_WRITE : PROT_NONE;
    void* memory = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    ++traffic().allocations;
    allocations[static_cast<char*>(memory)] = bytes;
    return memory;
}

void release_bytes(void* memory, size_t bytes) noexcept {
    const std::scoped_lock lock(device_mutex);
    if (allocations.erase(static_cast<char*>(memory)) > 0) munmap(memory, bytes);
}

void copy_bytes(void* to, const void* from, size_t bytes) {
    if (bytes == 0) return;
    const DeviceAccess access;
    traffic().waits += is_on_device(to) ? 0 : 1;
    traffic().bytes_to_host += is_on_device(to) ? 0 : static_cast<int64_t>(bytes);
    traffic().bytes_to_device += is_on_device(from) ? 0 : static_cast<int64_t>(bytes);
    std::memcpy(to, from, bytes);
}

void zero_bytes(void* memory, size_t bytes) {
    if (bytes == 0) return;
    const DeviceAccess access;
    std::memset(memory, 0, bytes);
}

void run_shuffled(int count, void (*item)(const void*, int), const void* kernel) {
    const DeviceAccess access;
    // Any stride with no factor in common with `count` visits every item once.
    const int64_t launches = ++traffic().launches;
    long stride = count * 5L / 8 + launches % 16;
    while (std::gcd(stride, static_cast<long>(count)) != 1) ++stride;
    constexpr int items_per_chunk = 32;
    run_chunks((count + items_per_chunk - 1) / items_per_chunk, [&](int chunk) {
        for (int position = chunk * items_per_chunk; position < std::min(count, (chunk + 1) * items_per_chunk);
             ++position) {
            item(kernel, static_cast<int>((position * stride + launches) % count));
        }
    });
}

}  // namespace decant::emulated
