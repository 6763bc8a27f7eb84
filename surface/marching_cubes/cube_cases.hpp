#pragma once
// The marching-cubes table, generated from its rules.
//
// Corner c is at (c & 1, c >> 1 & 1, c >> 2). Edge 4a + k runs along axis a, and bits 0 and 1 of k place it on axes
// a + 1 and a + 2. Face 2a + s is side s of axis a.

#include <vector>

#include "sim/core/math.hpp"

namespace decant {

DECANT_INLINE int edge_start_corner(int edge) {
    const int axis = edge / 4;
    return (edge & 1) << (axis + 1) % 3 | (edge >> 1 & 1) << (axis + 2) % 3;
}

/// Corners in order around the face.
DECANT_INLINE int face_corner(int face, int index) {
    const int axis = face / 2;
    return (face & 1) << axis | ((index + 1) >> 1 & 1) << (axis + 1) % 3 | (index >> 1 & 1) << (axis + 2) % 3;
}

struct CubeCase {
    static constexpr uint8_t no_edge = 0xff;

    uint8_t triangle_count = 0;
    uint8_t triangles[30] = {};  ///< three edges each, anticlockwise seen from the dry side
    uint8_t next_edge[12] = {};  ///< along the surface's border within this cube, in the same sense; or no_edge
};

/// The cases of one pattern of wet corners. There is one for each way to settle its ambiguous faces: counting those
/// from the lowest, bit n of the case's number says that the n-th one's wet corners are joined.
struct CornerPattern {
    uint16_t first_case = 0;
    uint8_t ambiguous_faces = 0;
};

struct CubeTable {
    std::vector<CornerPattern> patterns;  ///< bit c of the index: corner c is wet
    std::vector<CubeCase> cases;
};

const CubeTable& cube_table();

}  // namespace decant
