#pragma once
// Sort and scan over device memory. `scratch` is working space that the caller keeps between calls.

#include "sim/compute/buffer.hpp"

namespace decant::DECANT_TARGET {

/// A stable sort by keys below `bucket_count`, which it may overwrite. Item `order[k]` comes k-th, and bucket b is
/// the range from `starts[b]` to `starts[b + 1]`.
void sort_into_buckets(uint32_t* keys, int count, int bucket_count, int* order, int* starts, Buffer<char>& scratch);

/// Sorts `keys` and moves the distinct ones to the front. Returns how many those are.
int sort_distinct(uint64_t* keys, int count, Buffer<char>& scratch);

/// Replaces each of `count + 1` values by the sum of those before it, and returns the last.
int exclusive_scan(int* values, int count, Buffer<char>& scratch);

}  // namespace decant::DECANT_TARGET
