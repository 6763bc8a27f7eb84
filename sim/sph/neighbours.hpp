#pragma once
// Builds the neighbour lists from the spatial hash.

#include "sim/compute/reduction.hpp"
#include "sim/compute/spatial_hash.hpp"
#include "sim/sph/liquid_solver.hpp"
#include "sim/sph/neighbour_lists.hpp"

namespace decant::DECANT_TARGET {

#ifdef DECANT_TARGET_CPU

/// Collects the lists of a chunk of particles on the stack, and then transposes them into rows.
class ChunkSearch {
public:
    ChunkSearch(const HashCells& cells, const PositionPressure<>* positions, int first, int end, float radius, int room)
        : cells_(cells),
          positions_(positions),
          first_(first),
          end_(end),
          radius_squared_(radius * radius),
          room_(room) {}

    /// Returns whether every list had room.
    bool write(const NeighbourLists& lists) {
        auto row = static_cast<uint32_t>(first_ / lane_count) * room_;
        const uint32_t* unwritten = lists.offsets + row * NeighbourLists::cpu_row_stride;
        for (int cell_start = first_, cell_end = first_; cell_start < end_; cell_start = cell_end) {
            const uint32_t bucket = cells_.buckets[cell_start];
            cell_end = std::min(cells_.starts[bucket + 1], end_);
            const int pieces = split_runs(bucket);
            const int candidates = pieces <= max_pieces ? cull(pieces, bounds_of(cell_start, cell_end)) : 0;
            for (int i = cell_start; i < cell_end; ++i) {
                // The rows arrive in the cache while the search goes on.
                for (int line = 0; line < usual_list_lines; ++line, unwritten += cache_line_words)
                    __builtin_prefetch(unwritten, 1, 2);
                pieces <= max_pieces ? test_candidates(i, candidates) : search_alone(i);
            }
        }
        std::fill(counts_ + (end_ - first_), counts_ + chunk_items, 0);
        if (std::ranges::max(counts_) > room_) return false;
        for (int i = first_; i < end_; i += lane_count) {
            const int rows = std::ranges::max(std::span(counts_ + (i - first_), lane_count));
            lists.batches[i / lane_count] = {row, rows};
            row += rows;
            transpose(lists, i);
        }
        return true;
    }

private:
    /// Up to one vector of a run of candidates.
    struct Piece {
        int first;
        int run_end;
    };

    static constexpr int usual_list_lines = usual_neighbours / cache_line_words;
    static constexpr int usual_run_pieces = 32 / lane_count;
    static constexpr int max_candidates = 512;
    static constexpr int max_pieces = max_candidates / lane_count;

    /// It holds a full list and one more vector. It is an odd number of cache lines, to avoid set conflicts.
    [[nodiscard]] ptrdiff_t list_stride() const { return room_ + cache_line_words; }

    [[nodiscard]] Box bounds_of(int first, int end) const {
        Box box = Box::empty();
        for (int i = first; i < end; ++i) box = box.including(positions_[i].position);
        return box;
    }

    /// Cuts the runs around a bucket into pieces, and returns their count. Those beyond `max_pieces` are not kept.
    int split_runs(uint32_t bucket) {
        int pieces = 0;
        cells_.for_each_run(bucket, [&](int first, int end) {
            const auto count = static_cast<int>(static_cast<unsigned>(end - first + lane_count - 1) / lane_count);
            if (pieces + count <= max_pieces) {
                // Writing the usual number whatever the length spares a branch that is hard to predict.
                for (int k = 0; k < usual_run_pieces; ++k) pieces_[pieces + k] = {first + k * lane_count, end};
                for (int k = usual_run_pieces; k < count; ++k) pieces_[pieces + k] = {first + k * lane_count, end};
            }
            pieces += count;
        });
        return pieces;
    }

    /// Packs the candidates that are within reach of a cell's particles, which is about half of them.
    int cull(int pieces, Box box) {
        const HashCells cells = cells_;
        const Real radius_squared = radius_squared_ * (1 + 1e-5F);  // whichever way each sum is rounded
        size_t packed = 0;
        for (const Piece& piece : std::span(pieces_, pieces)) {
            const Real3 other = cells.positions_at(piece.first);
            const Real3 gap = gap_to(box, other);
            const Indices indices = Indices::from(piece.first);
            const Compression near(dot(gap, gap) < radius_squared && indices < piece.run_end);
            near.store(coordinates_[0] + packed, other.x);
            near.store(coordinates_[1] + packed, other.y);
            near.store(coordinates_[2] + packed, other.z);
            near.store(offsets_ + packed, indices.offsets());
            packed += near.count();
        }
        store(coordinates_[0] + packed, inactive_m);
        return static_cast<int>(packed);
    }

    /// A list that overflows runs into those of later particles, which are not written yet.
    void test_candidates(int i, int candidates) {
        const Real3 centre = broadcast(positions_[i].position);
        const Real radius_squared = radius_squared_;
        uint32_t* next = list_of(i);
        for (int k = 0; k < candidates; k += lane_count) {
            const Real3 offset =
                centre - Real3{load(coordinates_[0] + k), load(coordinates_[1] + k), load(coordinates_[2] + k)};
            const Indices others = Indices::load(offsets_ + k);
            const Compression near(dot(offset, offset) < radius_squared && others != offset_of(i));
            near.store(next, others);
            next += near.count();
        }
        counts_[i - first_] = static_cast<int>(next - list_of(i));
    }

    /// For a cell with too many candidates to pack.
    void search_alone(int i) {
        int found = 0;
        cells_.for_each_candidate(positions_[i].position, [&](int first, const Real3& offset, Mask is_valid) {
            const Indices others = Indices::from(first).offsets();
            const Compression near(is_valid && dot(offset, offset) < radius_squared_ && others != offset_of(i));
            near.store(list_of(i) + std::min(found, room_), others);
            found += static_cast<int>(near.count());
        });
        counts_[i - first_] = found;
    }

    void transpose(const NeighbourLists& lists, int i) const {
        const Real padding_offset = std::bit_cast<float>(lists.padding_offset);
        alignas(Vector) float counts[lane_count];
        std::copy_n(counts_ + (i - first_), lane_count, counts);
        Real remaining = load(counts);
        const ptrdiff_t stride = list_stride();
        // The offsets are only moved through float lanes, never used in arithmetic.
        const auto* in = reinterpret_cast<const float*>(lists_ + (i - first_) * list_stride());
        auto* out = reinterpret_cast<float*>(lists.offsets + lists.first_slot(i));
        for (const float* end = in + lists.batches[i / lane_count].rows; in < end; in += 4) {
            Real four[4];
            PackedLanes::collect([&](ptrdiff_t lane) {
                return in + lane * stride;
            }).unpack(four[0], four[1], four[2], four[3]);
            for (int k = 0; k < 4; ++k, out += NeighbourLists::cpu_row_stride)
                store(out, select(remaining > static_cast<float>(k), four[k], padding_offset));
            remaining += -4.0F;
        }
    }

    uint32_t* list_of(int i) { return lists_ + (i - first_) * list_stride(); }

    const HashCells& cells_;
    const PositionPressure<>* positions_;
    int first_;
    int end_;
    float radius_squared_;
    int room_;
    Piece pieces_[max_pieces + usual_run_pieces];
    alignas(Vector) float coordinates_[3][max_candidates + 2 * lane_count];
    alignas(Vector) uint32_t offsets_[max_candidates + 2 * lane_count];
    alignas(Vector) uint32_t lists_[chunk_items * (max_neighbours + cache_line_words) + max_candidates];
    int counts_[chunk_items];
};

#endif

class NeighbourSearch {
public:
    /// `positions` must be in the hash's order, with the padding particle after the last batch. The cells must be at
    /// least `radius` wide. Waits for the device.
    const NeighbourLists& find(const HashCells& cells, const PositionPressure<>* positions, int count, float radius) {
        while (!fill_lists(cells, positions, count, radius)) {
            if (room_ == max_neighbours) {
                throw SolverFailure(
                    "liquid is crushed to over fifteen times its density; give it a way out, or keep "
                    "bodies and taps from pressing on it");
            }
            room_ *= 2;
        }
        return lists_;
    }

    [[nodiscard]] int slots_per_particle() const { return room_; }

    /// Returns whether every list had room. nvcc requires the function around a kernel to be public.
    bool fill_lists(const HashCells& cells, const PositionPressure<>* positions, int count, float radius) {
        const int room = room_;
        const ReductionSlots<Sum> overflows = overflows_.start(1);
#ifdef DECANT_TARGET_CPU
        const NeighbourLists lists =
            allocate(count, lane_count, static_cast<size_t>(room) * (round_up_to_lanes(count) / lane_count));
        launch_spans(
            "find neighbours", count, DECANT_KERNEL(int first) {
                if (!ChunkSearch(cells, positions, first, span_end(first, count), radius, room).write(lists))
                    overflows.accumulate(0, 1);
            });
#else
        // Row k of all particles is contiguous, so a warp's accesses coalesce.
        constexpr size_t warp = 32;
        const NeighbourLists lists = allocate(count, (count + warp - 1) / warp * warp, room);
        launch(
            "find neighbours", count, DECANT_KERNEL(int i) {
                int found = 0;
                cells.for_each_candidate(positions[i].position, [&](int other, const Real3& offset, Mask) {
                    if (dot(offset, offset) >= radius * radius || other == i) return;
                    if (found < room) lists.offsets[found * lists.row_stride + i] = offset_of(other);
                    ++found;
                });
                lists.batches[i] = {static_cast<uint32_t>(i), found};
                if (found > room) overflows.accumulate(0, 1);
            });
#endif
        return overflows_.totals(0, 1)[0] == 0;
    }

private:
    const NeighbourLists& allocate(int count, size_t row_length, size_t rows) {
        uint32_t* words = words_.discard_and_resize(2 * row_length * rows);
        lists_ = {batches_.discard_and_resize(round_up_to_lanes(count) / lane_count + 1), words,
                  reinterpret_cast<float*>(words + row_length), 2 * row_length, offset_of(round_up_to_lanes(count))};
        return lists_;
    }

    int room_ = usual_neighbours;
    NeighbourLists lists_;
    Reduction<Sum> overflows_;
    Buffer<NeighbourLists::Batch> batches_;
    Buffer<uint32_t, Use::sparse> words_;
};

}  // namespace decant::DECANT_TARGET
