#pragma once
// Aggregation multigrid on the cells of the spatial hash. The finest level has a node for each occupied cell, and each
// further one joins eight nodes. Every level is a seven-point Laplacian, so it ignores thin walls, which a
// preconditioner may.

#include <deque>

#include "sim/isph/fields.hpp"

namespace decant::DECANT_TARGET {

/// A node's row of its level's Laplacian.
struct GridRow {
    static constexpr int faces = 6;  ///< toward +x, +y, +z, -x, -y and -z

    int neighbours[faces];  ///< its own index where there is none
    float conductances[faces];
    float dirichlet;
    float diagonal;
};

struct GridNode {
    vec3 position;      ///< of its centre, in its level's cells
    float fill;         ///< the fraction of a cell that liquid fills; only the finest level has it
    float density = 1;  ///< of that liquid, over the reference density
};

/// One level as kernels see it. Its children are particles, or the nodes of the next finer level.
struct GridLevel {
    int count = 0;
    const int* order = nullptr;   ///< of the children by node; null if they are in that order
    int* first_child = nullptr;   ///< of each node and of one more, in that order
    uint32_t* parents = nullptr;  ///< of each child, from offset_of()
    float* shares = nullptr;      ///< of its cell's correction that each particle takes; only the finest level has them
    GridNode* nodes = nullptr;
    GridRow* rows = nullptr;
    float* source = nullptr;
    float* smoothed = nullptr;
    float* solution = nullptr;

    template <class Visit>
    DECANT_INLINE void for_each_child(int node, const Visit& visit) const {
        for (int k = first_child[node]; k < first_child[node + 1]; ++k) visit(order == nullptr ? k : order[k]);
    }

    [[nodiscard]] DECANT_INLINE float residual(int node) const {
        const GridRow& row = rows[node];
        float sum = source[node] - row.diagonal * smoothed[node];
        for (int face = 0; face < GridRow::faces; ++face)
            sum += row.conductances[face] * smoothed[row.neighbours[face]];
        return sum;
    }

    /// A step of Jacobi iteration. It needs no damping, since the step on the particles takes the shortest waves.
    [[nodiscard]] DECANT_INLINE float relaxed(int node, float remaining) const {
        return remaining / rows[node].diagonal;
    }
};

class Multigrid {
public:
    void build(const IsphFields& fields, const HashCells& cells, const Box& box) {
        constexpr int coarsest_nodes = 8;
        constexpr size_t max_levels = 10;
        levels_.clear();
        add_finest_level(fields, cells);
        Box extent{box.min * cells.inverse_cell, box.max * cells.inverse_cell};
        while (levels_.back().count > coarsest_nodes && levels_.size() < max_levels) {
            add_coarser_level(extent);
            extent = {extent.min / 2.0F, extent.max / 2.0F};
        }
    }

    /// One V-cycle for the particles' residuals. The result is in the finest level's `solution`.
    template <class Skip>
    const GridLevel& cycle(const PoissonSystem& poisson, const Skip& skip) const {
        const GridLevel finest = levels_[0];
        launch(
            "restrict particles", finest.count, DECANT_KERNEL(int node) {
                if (skip()) return;
                float sum = 0;
                for (int i = finest.first_child[node]; i < finest.first_child[node + 1]; ++i)
                    sum += poisson.residual[i] * finest.shares[i];
                finest.source[node] = sum;
                finest.smoothed[node] = finest.relaxed(node, sum);
            });
        for (size_t k = 1; k < levels_.size(); ++k) {
            const GridLevel fine = levels_[k - 1];
            const GridLevel coarse = levels_[k];
            launch(
                "restrict cells", coarse.count, DECANT_KERNEL(int node) {
                    if (skip()) return;
                    float sum = 0;
                    coarse.for_each_child(node, [&](int child) { sum += fine.residual(child); });
                    coarse.source[node] = sum;
                    coarse.smoothed[node] = coarse.relaxed(node, sum);
                });
        }
        for (size_t k = levels_.size(); k-- > 0;) {
            const GridLevel level = levels_[k];
            if (k + 1 < levels_.size()) {
                const GridLevel coarse = levels_[k + 1];
                launch(
                    "prolong cells", level.count, DECANT_KERNEL(int node) {
                        if (!skip()) level.smoothed[node] += *at_offset(coarse.solution, coarse.parents[node]);
                    });
            }
            launch(
                "smooth cells", level.count, DECANT_KERNEL(int node) {
                    if (!skip())
                        level.solution[node] = level.smoothed[node] + level.relaxed(node, level.residual(node));
                });
        }
        return levels_[0];
    }

    // nvcc requires the function around a kernel to be public.

    void add_finest_level(const IsphFields& fields, const HashCells& cells) {
        add_level(cells, fields.count, nullptr);
        levels_[0].shares = shares_.discard_and_resize(round_up_to_lanes(fields.count));
        const GridLevel level = levels_[0];
        launch_lanes(
            "prolongation weights", fields.count, DECANT_KERNEL(int i) {
                // A particle that the free surface holds takes little of its cell's correction.
                const Real share = 1.0F - load(fields.poisson.dirichlet + i) / load(fields.poisson.diagonal + i);
                store(level.shares + i, select(first_lanes(fields.count - i), share, 0.0F));
                for (int unused = fields.count; unused < i + lane_count; ++unused) level.parents[unused] = 0;
            });
        launch(
            "finest cells", level.count, DECANT_KERNEL(int node) {
                const PoissonSystem& poisson = fields.poisson;
                float dirichlet = 0;
                float mass = 0;
                level.for_each_child(node, [&](int i) {
                    mass += fields.liquids == nullptr ? 1 : fields.properties[i].density;
                    dirichlet += poisson.dirichlet[i] * level.shares[i];  // Galerkin's sum
                });
                level.rows[node].dirichlet = dirichlet;
                const auto particles = static_cast<float>(level.first_child[node + 1] - level.first_child[node]);
                const vec3 position = fields.positions[level.first_child[node]].position;
                level.nodes[node] = {floor(position * cells.inverse_cell) + 0.5F, particles / cubed(neighbour_radius),
                                     mass / particles};
            });
        launch(
            "finest faces", level.count, DECANT_KERNEL(int node) {
                GridRow& row = level.rows[node];
                for (int axis = 0; axis < 3; ++axis) {
                    const int other = row.neighbours[axis];
                    const GridNode &own = level.nodes[node], &next = level.nodes[other];
                    // The face's area over the distance between the centres, and over the density. It is stiffened,
                    // since Jacobi's step on the particles adds to the grid's. More would leave long waves unsolved.
                    constexpr float stiffening = 1.3F;
                    row.conductances[axis] = other == node
                                                 ? 0
                                                 : stiffening * neighbour_radius * sqrtf(own.fill * next.fill) * 2 /
                                                       (own.density + next.density);
                }
            });
        complete_rows(level);
    }

    void add_coarser_level(const Box& extent) {
        const GridLevel fine = levels_.back();
        SpatialHash& hash = storage(levels_.size()).hash;
        const int* order = hash.sort(fine.nodes, fine.count, extent, 2);
        const GridLevel level = add_level(hash.cells(), fine.count, order);
        launch(
            "coarser cells", level.count, DECANT_KERNEL(int node) {
                // Galerkin's sums are twice too stiff for a smooth field, since a node is constant over its children.
                constexpr float softening = 0.5F;
                GridRow& row = level.rows[node];
                row.dirichlet = row.conductances[0] = row.conductances[1] = row.conductances[2] = 0;
                level.for_each_child(node, [&](int child) {
                    const GridRow& part = fine.rows[child];
                    row.dirichlet += softening * part.dirichlet;
                    for (int axis = 0; axis < 3; ++axis) {
                        if (row.neighbours[axis] != node &&
                            level.parents[part.neighbours[axis]] == offset_of(row.neighbours[axis]))
                            row.conductances[axis] += softening * part.conductances[axis];
                    }
                });
                level.nodes[node] = {floor(fine.nodes[order[level.first_child[node]]].position * 0.5F) + 0.5F, 0};
            });
        complete_rows(level);
    }

    /// Makes a node of each bucket that holds children, and links the nodes that share a face.
    GridLevel add_level(const HashCells& cells, int children, const int* order) {
        Storage& own = storage(levels_.size());
        int* ranks = own.ranks.discard_and_resize(children + 1);
        launch(
            "mark cells", children, DECANT_KERNEL(int k) { ranks[k] = cells.starts[cells.buckets[k]] == k ? 1 : 0; });
        const int count = exclusive_scan(ranks, children, scratch_);
        const GridLevel level{count,
                              order,
                              own.first_child.discard_and_resize(count + 1),
                              own.parents.discard_and_resize(round_up_to_lanes(children)),
                              nullptr,
                              own.nodes.discard_and_resize(count),
                              own.rows.discard_and_resize(count),
                              own.source.discard_and_resize(count),
                              own.smoothed.discard_and_resize(count),
                              own.solution.discard_and_resize(count)};
        launch(
            "link cells", children, DECANT_KERNEL(int k) {
                const int node = ranks[k + 1] - 1;
                level.parents[order == nullptr ? k : order[k]] = offset_of(node);
                if (k == 0) level.first_child[count] = children;
                if (ranks[k] != node) return;
                level.first_child[node] = k;
                const uint32_t strides[3] = {1, cells.row_stride, cells.slice_stride};
                for (int face = 0; face < GridRow::faces; ++face) {
                    const uint32_t bucket =
                        (cells.buckets[k] + (face < 3 ? strides[face] : -strides[face - 3])) & cells.mask;
                    const int first = cells.starts[bucket];
                    level.rows[node].neighbours[face] = first < cells.starts[bucket + 1] ? ranks[first] : node;
                }
            });
        return levels_.emplace_back(level);
    }

    /// Copies each face's conductance to its other side, which keeps the matrix symmetric, and sums the diagonal.
    static void complete_rows(const GridLevel& level) {
        launch(
            "complete cells", level.count, DECANT_KERNEL(int node) {
                GridRow& row = level.rows[node];
                row.diagonal = row.dirichlet;
                for (int axis = 0; axis < 3; ++axis) {
                    const int other = row.neighbours[3 + axis];
                    row.conductances[3 + axis] = other == node ? 0 : level.rows[other].conductances[axis];
                    row.diagonal += row.conductances[axis] + row.conductances[3 + axis];
                }
                // A node that shares no face with another may still hold particles whose neighbours lie across its
                // edges. With less than a face between two lone particles, its correction would be boundless.
                row.diagonal = max(row.diagonal, 1 / squared(neighbour_radius));
            });
    }

private:
    struct Storage {
        SpatialHash hash;
        Buffer<int> ranks, first_child;
        Buffer<uint32_t> parents;
        Buffer<GridNode> nodes;
        Buffer<GridRow> rows;
        Buffer<float> source, smoothed, solution;
    };

    Storage& storage(size_t level) { return level < storage_.size() ? storage_[level] : storage_.emplace_back(); }

    std::vector<GridLevel> levels_;
    std::deque<Storage> storage_;
    Buffer<float> shares_;
    Buffer<char> scratch_;
};

}  // namespace decant::DECANT_TARGET
