#include "sim/files/models/cavity.hpp"

#include <algorithm>

namespace decant {
namespace {

constexpr int sealed = std::numeric_limits<int>::max();

/// For each node with more than `room` around it, the layer that liquid there must rise to before it can leave. It
/// floods the lattice from its border, layer by layer upward.
std::vector<int> find_spill_levels(const DistanceField& field, float room) {
    const Lattice& lattice = field.lattice;
    std::vector<int> levels(lattice.count(), sealed);
    std::vector<std::vector<int>> pending(lattice.size.y);
    const auto reach = [&](ivec3 node, int level) {
        levels[lattice.index_of(node)] = level;
        pending[level].push_back(lattice.index_of(node));
    };
    for (int index = 0; index < lattice.count(); ++index) {
        const ivec3 node = lattice.node_at(index);
        if (!lattice.has(node - 1) || !lattice.has(node + 1)) reach(node, node.y);
    }
    for (int level = 0; level < lattice.size.y; ++level) {
        while (!pending[level].empty()) {
            const ivec3 node = lattice.node_at(pending[level].back());
            pending[level].pop_back();
            for (int side = 0; side < 6; ++side) {
                ivec3 other = node;
                other[side / 2] += side % 2 * 2 - 1;
                if (lattice.has(other) && levels[lattice.index_of(other)] == sealed &&
                    field.distances[lattice.index_of(other)] > room)
                    reach(other, std::max(level, other.y));
            }
        }
    }
    return levels;
}

/// Each node that is nearer to a wall than `room` gets the level of its most open neighbour. One that has no more open
/// neighbour lies in a seam, and holds nothing.
void extend_to_walls(const DistanceField& field, float room, std::vector<int>& levels) {
    const Lattice& lattice = field.lattice;
    std::vector<int> near;
    for (int index = 0; index < lattice.count(); ++index) {
        if (field.distances[index] > room) continue;
        levels[index] = 0;
        if (field.distances[index] > 0) near.push_back(index);
    }
    std::ranges::stable_sort(near, std::greater(), [&](int index) { return field.distances[index]; });
    for (const int index : near) {
        int most_open = index;
        for (int k = 0; k < 27; ++k) {
            const ivec3 other = lattice.node_at(index) + ivec3(k % 3, k / 3 % 3, k / 9) - 1;
            if (lattice.has(other) && field.distances[lattice.index_of(other)] > field.distances[most_open])
                most_open = lattice.index_of(other);
        }
        levels[index] = levels[most_open];
    }
}

}  // namespace

std::vector<bool> find_cavity(const DistanceField& field, float spacing) {
    // A particle keeps 0.3 spacings from a wall, and the wall's ghosts hold it a little further off.
    const float room = 0.4F * spacing;
    const Lattice& lattice = field.lattice;
    std::vector<int> levels = find_spill_levels(field, room);
    extend_to_walls(field, room, levels);
    // The flood passes that far above a rim, and on average half a cell more.
    const float cells_above_rim = room / lattice.cell + 0.5F;
    std::vector<bool> holds(lattice.count());
    for (int index = 0; index < lattice.count(); ++index)
        holds[index] = static_cast<float>(levels[index] - lattice.node_at(index).y) >= cells_above_rim;
    return holds;
}

}  // namespace decant
