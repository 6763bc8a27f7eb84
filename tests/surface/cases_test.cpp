#include <gtest/gtest.h>

#include <map>
#include <set>

#include "surface/marching_cubes/cube_cases.hpp"
#include "surface/screen_space/square_cases.hpp"

namespace decant {
namespace {

vec3 corner_place(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2}; }

int edge_end_corner(int edge) { return edge_start_corner(edge) | 1 << edge / 4; }

vec3 edge_middle(int edge) {
    return (corner_place(edge_start_corner(edge)) + corner_place(edge_end_corner(edge))) / 2.0F;
}

/// Each cut edge starts one border segment. It lies in a face of the cube, with the wet corner to its right.
void expect_watertight(int corners, const CubeCase& found) {
    std::set<std::pair<int, int>> sides;
    for (int k = 0; k < 3 * found.triangle_count; ++k) {
        ASSERT_TRUE(sides.emplace(found.triangles[k], found.triangles[k % 3 == 2 ? k - 2 : k + 1]).second);
    }
    std::map<int, int> border;
    for (const auto& [from, to] : sides) {
        ASSERT_TRUE(sides.contains({to, from}) || border.emplace(from, to).second);
    }
    for (int edge = 0; edge < 12; ++edge) {
        const bool starts_wet = (corners >> edge_start_corner(edge) & 1) != 0;
        ASSERT_EQ(border.contains(edge), starts_wet != ((corners >> edge_end_corner(edge) & 1) != 0));
        if (!border.contains(edge)) continue;
        ASSERT_EQ(border[edge], found.next_edge[edge]);
        const vec3 from = edge_middle(edge);
        const vec3 to = edge_middle(border[edge]);
        const vec3 face = vec3(equal(from, to)) * (from - 0.5F);
        const vec3 dry = corner_place(starts_wet ? edge_end_corner(edge) : edge_start_corner(edge));
        ASSERT_GT(dot(cross(to - from, -face), dry - from), 0);
    }
}

TEST(CubeCases, All256AreWatertightForEveryAmbiguousFaceDecision) {
    const CubeTable& table = cube_table();
    ASSERT_EQ(table.patterns.size(), 256);
    for (int corners = 0; corners < 256; ++corners) {
        const CornerPattern pattern = table.patterns[corners];
        for (int decisions = 0; decisions < 1 << std::popcount(pattern.ambiguous_faces); ++decisions) {
            SCOPED_TRACE(testing::Message() << "corners " << corners << ", decisions " << decisions);
            expect_watertight(corners, table.cases[pattern.first_case + decisions]);
        }
    }
}

vec2 square_place(int vertex) {
    const std::array<vec2, 4> corners = {vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 1)};
    return vertex < 4 ? corners[vertex] : (corners[(vertex - 4) / 2] + corners[(vertex - 2) / 2 % 4]) / 2.0F;
}

TEST(SquareCases, All16CoverTheSquareOnceAndFaceTheEye) {
    for (unsigned cuts = 0; cuts < 16; ++cuts) {
        for (unsigned fronts = 0; fronts < 16; ++fronts) {
            float area = 0;
            triangulate_square(cuts, 15, fronts, [&](int a, int b, int c) {
                const float part =
                    determinant(glm::mat2(square_place(b) - square_place(a), square_place(c) - square_place(a))) / 2;
                // A lone cut has both its layers on one spot, and the triangle between them is seen edge on.
                EXPECT_TRUE(part > 0 || (part == 0 && std::has_single_bit(cuts))) << cuts;
                for (const int vertex : {a, b, c})
                    EXPECT_TRUE(vertex < 4 || (cuts >> (vertex - 4) / 2 & 1U) != 0) << cuts;
                area += part;
            });
            EXPECT_FLOAT_EQ(area, 1) << cuts;
        }
    }
}

TEST(SquareCases, OuterSilhouettesUseNoEmptyNode) {
    for (unsigned filled = 0; filled < 16; ++filled) {
        const unsigned cuts = filled ^ (filled >> 1U | (filled & 1U) << 3U);
        unsigned used = 0;
        triangulate_square(cuts, filled, filled, [&](int a, int b, int c) {
            for (const int vertex : {a, b, c})
                used |= 1U << (vertex < 4 ? vertex : ((vertex - 4) / 2 + vertex % 2) % 4);
        });
        EXPECT_EQ(used, filled);
    }
}

}  // namespace
}  // namespace decant
