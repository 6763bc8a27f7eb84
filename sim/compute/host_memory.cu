// Memory, sort and scan of the cpu back end.

#include <sys/mman.h>

#include <cstring>
#include <new>
#include <numeric>

#include "sim/compute/lanes.hpp"
#include "sim/compute/primitives.hpp"
#include "sim/compute/profile.hpp"

namespace decant::DECANT_TARGET {

std::string describe_device() {
    return std::string(hwy::TargetName(HWY_STATIC_TARGET)) + ", " + std::to_string(lane_count) + " SIMD lanes, " +
           std::to_string(thread_count()) + " threads";
}

std::optional<std::string> device_problem() { return std::nullopt; }
std::optional<int> chosen_card() { return std::nullopt; }

#ifdef __SANITIZE_ADDRESS__

// The sanitizer guards only the heap.
void* allocate_bytes(size_t bytes, Use) { return new char[bytes](); }
void release_bytes(void* memory, size_t) noexcept { delete[] static_cast<char*>(memory); }

#else

// Fresh pages are zero and cost nothing until touched, so worst-case capacity is free.
void* allocate_bytes(size_t bytes, Use use) {
    void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    // With small pages, the faults of first use take a fifth of the time of one large mesh.
    constexpr size_t min_huge_bytes = 4 << 20;
    if (bytes >= min_huge_bytes) madvise(memory, bytes, use == Use::dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    return memory;
}

void release_bytes(void* memory, size_t bytes) noexcept {
    if (memory != nullptr) munmap(memory, bytes);
}

#endif

void copy_bytes(void* to, const void* from, size_t bytes) {
    if (bytes > 0) std::memcpy(to, from, bytes);
}

void wait_for_device() {}

void zero_bytes(void* memory, size_t bytes) {
    if (bytes > 0) std::memset(memory, 0, bytes);
}

void sort_into_buckets(uint32_t* keys, int count, int bucket_count, int* order, int* starts, Buffer<char>&) {
    Profile::measure("sort", [&] {
        std::fill_n(starts, bucket_count + 1, 0);
        for (int item = 0; item < count; ++item) ++starts[keys[item]];
        std::inclusive_scan(starts, starts + bucket_count + 1, starts);
        for (int item = count - 1; item >= 0; --item) order[--starts[keys[item]]] = item;
    });
}

int sort_distinct(uint64_t* keys, int count, Buffer<char>&) {
    // Callers' equal keys lie close together, so dropping those that were seen lately saves most of the sort.
    constexpr unsigned table_bits = 12;
    std::vector<int> last_seen(size_t{1} << table_bits, -1);
    uint64_t* end = keys;
    for (int item = 0; item < count; ++item) {
        constexpr uint64_t golden_ratio = 0x9e3779b97f4a7c15U;  // Knuth's multiplicative hash
        int& seen = last_seen[keys[item] * golden_ratio >> (64 - table_bits)];
        if (seen >= 0 && keys[seen] == keys[item]) continue;
        seen = static_cast<int>(end - keys);
        *end++ = keys[item];
    }
    std::sort(keys, end);
    return static_cast<int>(std::unique(keys, end) - keys);
}

int exclusive_scan(int* values, int count, Buffer<char>&) {
    int sum = 0;
    for (int item = 0; item < count; ++item) sum += std::exchange(values[item], sum);
    return values[count] = sum;
}

}  // namespace decant::DECANT_TARGET
