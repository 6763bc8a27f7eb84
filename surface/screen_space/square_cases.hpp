#pragma once
// The 16 triangulations of a square of the depth map (Fleck, figure 14), from their rule: silhouette edges cut the
// square's outline into arcs, and each arc with the silhouette vertices at its ends is one polygon.
//
// Corners 0 to 3 go anticlockwise, and edge e runs from corner e to the next.

#include "sim/core/math.hpp"

namespace decant {

/// A square's vertices: its corners, and on each silhouette edge one vertex in the layer of each end.
DECANT_INLINE int vertex_after_corner(int corner) { return 4 + 2 * corner; }
DECANT_INLINE int vertex_before_corner(int corner) { return 5 + 2 * ((corner + 3) % 4); }

/// Calls `emit(a, b, c)` for each anticlockwise triangle. `cuts` has a bit for each silhouette edge, `filled` one for
/// each corner that has liquid, and `start_is_front` one for each edge whose first corner is the nearer.
template <class Emit>
DECANT_INLINE void triangulate_square(unsigned cuts, unsigned filled, unsigned start_is_front, const Emit& emit) {
    const auto has = [](unsigned bits, int k) { return (bits >> (k % 4) & 1U) != 0; };
    if (cuts == 0 && filled != 0) {
        emit(0, 1, 2);
        emit(0, 2, 3);
    }
    int fronts[4] = {};
    int cut_count = 0;
    for (int edge = 0; edge < 4; ++edge) {
        if (!has(cuts, edge)) continue;
        fronts[cut_count++] = vertex_after_corner(edge) + (has(start_is_front, edge) ? 0 : 1);
        if (!has(filled, edge + 1)) continue;
        int polygon[6] = {vertex_before_corner((edge + 1) % 4)};
        int size = 1;
        int corner = edge;
        do {
            polygon[size++] = ++corner % 4;
        } while (!has(cuts, corner));
        polygon[size++] = vertex_after_corner(corner % 4);
        // From the middle corner, so that no triangle is flat even where both ends lie on one edge.
        for (int k = 1; k + 1 < size; ++k)
            emit(polygon[size / 2], polygon[(size / 2 + k) % size], polygon[(size / 2 + k + 1) % size]);
    }
    // Three or four arcs leave a hole in the middle, which the nearer layers close.
    for (int k = 1; k + 1 < cut_count; ++k) emit(fronts[0], fronts[k], fronts[k + 1]);
}

}  // namespace decant
