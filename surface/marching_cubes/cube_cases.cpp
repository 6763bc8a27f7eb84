#include "surface/marching_cubes/cube_cases.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

namespace decant {
namespace {

constexpr float forbidden = 1e6F;

vec3 edge_middle(int edge) {
    vec3 middle = cube_corner(edge_start_corner(edge));
    middle[edge / 4] = 0.5F;
    return middle;
}

int edge_between(int corner, int other) {
    const int axis = std::countr_zero(static_cast<unsigned>(corner ^ other));
    return 4 * axis + (corner >> (axis + 1) % 3 & 1) + 2 * (corner >> (axis + 2) % 3 & 1);
}

bool is_wet(int pattern, int face, int index) { return (pattern >> face_corner(face, index % 4) & 1) != 0; }

bool is_ambiguous(int pattern, int face) {
    return is_wet(pattern, face, 0) == is_wet(pattern, face, 2) &&
           is_wet(pattern, face, 1) == is_wet(pattern, face, 3) && is_wet(pattern, face, 0) != is_wet(pattern, face, 1);
}

/// Draws the lines in which the surface crosses a face. Each cuts off a run of wet corners, or of dry ones if the wet
/// ones are joined. Both cubes at a face draw the same lines, so the mesh has no holes.
void link_face(int pattern, int face, bool wet_are_joined, CubeCase& result) {
    const auto is_cut_off = [&](int index) { return is_wet(pattern, face, index) != wet_are_joined; };
    const auto edge_after = [&](int index) {
        return edge_between(face_corner(face, index % 4), face_corner(face, (index + 1) % 4));
    };
    for (int before = 0; before < 4; ++before) {
        if (is_cut_off(before) || !is_cut_off(before + 1)) continue;
        int last = before + 1;
        while (is_cut_off(last + 1)) ++last;
        // Corners go anticlockwise seen from outside on the far faces only.
        const bool forward = (face % 2 == 1) != wet_are_joined;
        result.next_edge[edge_after(forward ? before : last)] =
            static_cast<uint8_t>(edge_after(forward ? last : before));
    }
}

/// A diagonal within a face could be chosen by the cube beyond it too, which would put four triangles on one edge.
/// So near faces may only join parallel edges, far faces only the others, and both only as a last resort.
float diagonal_cost(int edge, int other) {
    const vec3 from = edge_middle(edge);
    const vec3 to = edge_middle(other);
    for (int axis = 0; axis < 3; ++axis) {
        if (from[axis] != to[axis] || from[axis] == 0.5F) continue;
        return (edge / 4 == other / 4) == (from[axis] == 0) ? 100 : forbidden;
    }
    return distance(from, to);
}

/// The cheapest triangulation of a loop of edges, by dynamic programming.
void triangulate(const std::vector<int>& loop, CubeCase& result) {
    const int size = static_cast<int>(loop.size());
    std::array<std::array<float, 12>, 12> cost{};
    std::array<std::array<int, 12>, 12> apex{};
    for (int span = 2; span < size; ++span) {
        for (int first = 0, last = span; last < size; ++first, ++last) {
            const auto through = [&](int middle) { return cost[first][middle] + cost[middle][last]; };
            int& best = apex[first][last] = first + 1;
            for (int middle = first + 2; middle < last; ++middle)
                best = through(middle) < through(best) ? middle : best;
            cost[first][last] = through(best) + (span == size - 1 ? 0 : diagonal_cost(loop[first], loop[last]));
        }
    }
    if (cost[0][size - 1] >= forbidden) throw std::logic_error("a marching-cubes case has no manifold triangulation");
    for (std::vector<std::pair<int, int>> open = {{0, size - 1}}; !open.empty();) {
        const auto [first, last] = open.back();
        open.pop_back();
        if (last - first < 2) continue;
        const int middle = apex[first][last];
        uint8_t* triangle = &result.triangles[size_t{3} * result.triangle_count++];
        for (const int corner : {first, middle, last}) *triangle++ = static_cast<uint8_t>(loop[corner]);
        open.insert(open.end(), {{first, middle}, {middle, last}});
    }
}

CubeCase make_case(int pattern, unsigned decisions) {
    CubeCase result;
    std::ranges::fill(result.next_edge, CubeCase::no_edge);
    for (int face = 0; face < 6; ++face) {
        link_face(pattern, face, is_ambiguous(pattern, face) && (decisions & 1U) != 0, result);
        if (is_ambiguous(pattern, face)) decisions >>= 1U;
    }
    std::array<bool, 12> used{};
    for (int start = 0; start < 12; ++start) {
        std::vector<int> loop;
        for (int edge = start; result.next_edge[edge] != CubeCase::no_edge && !used[edge];
             edge = result.next_edge[edge]) {
            used[edge] = true;
            loop.push_back(edge);
        }
        if (!loop.empty()) triangulate(loop, result);
    }
    return result;
}

CubeTable make_table() {
    CubeTable table;
    for (int pattern = 0; pattern < 256; ++pattern) {
        unsigned ambiguous = 0;
        for (int face = 0; face < 6; ++face) ambiguous |= is_ambiguous(pattern, face) ? 1U << face : 0;
        table.patterns.push_back({static_cast<uint16_t>(table.cases.size()), static_cast<uint8_t>(ambiguous)});
        for (unsigned decisions = 0; decisions < 1U << std::popcount(ambiguous); ++decisions) {
            table.cases.push_back(make_case(pattern, decisions));
        }
    }
    return table;
}

}  // namespace

const CubeTable& cube_table() {
    static const CubeTable table = make_table();
    return table;
}

}  // namespace decant
