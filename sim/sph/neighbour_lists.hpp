#pragma once
// Neighbour lists, laid out so that the k-th neighbours of a batch of lanes are contiguous. Short lists are filled with
// the padding particle, which is out of range and so has zero weight. Rows of offsets and of weights alternate in one
// array, so that each chunk's unused capacity is contiguous and its pages are never touched.

#include "sim/compute/lanes.hpp"

namespace decant::DECANT_TARGET {

/// Lists start with room for twice the count at rest density, and grow when strongly compressed liquid needs more.
inline constexpr int usual_neighbours = 64;
inline constexpr int max_neighbours = 512;

inline constexpr int cache_line_words = 16;

struct NeighbourLists {
    static constexpr size_t cpu_row_stride = 2 * lane_count;

    struct Batch {
        uint32_t first_row;
        int rows;
    };

    Batch* batches = nullptr;     ///< with one spare, which the last batch prefetches
    uint32_t* offsets = nullptr;  ///< of each neighbour, from offset_of()
    float* weights = nullptr;     ///< volume times the kernel's slope over distance, 1/m²
    size_t row_stride = 0;
    uint32_t padding_offset = 0;

    [[nodiscard]] DECANT_INLINE size_t first_slot(int i) const {
        return static_cast<size_t>(batches[i / lane_count].first_row) *
               (this_backend == Backend::cpu ? cpu_row_stride : 1);
    }

    [[nodiscard]] DECANT_INLINE size_t slot_stride() const {
        return this_backend == Backend::cpu ? cpu_row_stride : row_stride;
    }

    /// Calls `visit(slot)` for each row of the batch at i. A slot indexes `offsets` and `weights`.
    template <class Visit>
    DECANT_INLINE void for_each(int i, const Visit& visit) const {
        const size_t stride = slot_stride();
        size_t slot = first_slot(i);
#ifdef DECANT_TARGET_CPU
        // The processor's own prefetcher stops at every page, and at the gap behind every chunk.
        const size_t to_next_batch = first_slot(i + lane_count) - slot;
#endif
        for (int rows = batches[i / lane_count].rows; rows > 0; --rows, slot += stride) {
#ifdef DECANT_TARGET_CPU
            for (size_t word = 0; word < stride; word += cache_line_words)
                __builtin_prefetch(offsets + (slot + to_next_batch + word));
#endif
            visit(slot);
        }
    }

    /// The same for the rows that pass `test(slot)`. The CPU collects them first, to spare a branch that is hard to
    /// predict.
    template <class Test, class Visit>
    DECANT_INLINE void for_each_if(int i, const Test& test, const Visit& visit) const {
#ifdef DECANT_TARGET_CPU
        size_t slots[max_neighbours];
        int rows = 0;
        for_each(i, [&](size_t slot) {
            slots[rows] = slot;
            rows += test(slot) ? 1 : 0;
        });
        for (int row = 0; row < rows; ++row) visit(slots[row]);
#else
        for_each(i, [&](size_t slot) {
            if (test(slot)) visit(slot);
        });
#endif
    }

    /// Calls each `stage(slot, pair)` in turn for each row. `Pair` carries values between them. The CPU takes all rows
    /// through one stage before the next, since one long loop would run out of registers.
    template <class Pair, class First, class... Stages>
    DECANT_INLINE void for_each_in_stages(int i, const First& first, const Stages&... stages) const {
#ifdef DECANT_TARGET_CPU
        union Uninitialised {
            Uninitialised() {}  // a default one would be deleted
            Pair pairs[max_neighbours];
        } kept;
        Pair* end = kept.pairs;
        for_each(i, [&](size_t slot) { first(slot, *end++); });
        const auto run = [&, start = first_slot(i)](const auto& stage) {
            size_t slot = start;
            for (Pair* pair = kept.pairs; pair < end; ++pair, slot += cpu_row_stride) stage(slot, *pair);
        };
        (run(stages), ...);
#else
        for_each(i, [&](size_t slot) {
            Pair pair{};
            first(slot, pair);
            (stages(slot, pair), ...);
        });
#endif
    }

    /// The weighted sum of a packed struct over the neighbours. It is the whole inner loop of the pressure solvers.
    template <template <class> class Struct>
    [[nodiscard]] DECANT_INLINE Struct<Lanes> weighted_sum(int i, const Struct<Stored>* items) const {
        PackedLanes sum;
        for_each(
            i, [&](size_t slot) { sum.add_scaled(PackedLanes::gather(items, offsets + slot), load(weights + slot)); });
        return unpack<Struct>(sum);
    }
};

}  // namespace decant::DECANT_TARGET
