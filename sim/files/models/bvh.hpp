#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "sim/core/box.hpp"
#include "sim/core/mesh.hpp"

namespace decant {

struct Triangle {
    std::array<vec3, 3> corners;
    int index = 0;  ///< in the mesh

    [[nodiscard]] vec3 centre() const { return (corners[0] + corners[1] + corners[2]) / 3.0F; }
    /// The normal, scaled by the area.
    [[nodiscard]] vec3 area() const { return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2.0F; }
};

/// Half of the signed solid angle that a triangle fills, seen from the origin (van Oosterom and Strackee 1983).
DECANT_INLINE float half_solid_angle(vec3 a, vec3 b, vec3 c) {
    const vec3 lengths = sqrt(vec3(dot(a, a), dot(b, b), dot(c, c)));
    const float sine = dot(a, cross(b, c));
    const float cosine = lengths.x * lengths.y * lengths.z + dot(lengths, vec3(dot(b, c), dot(c, a), dot(a, b)));
    return abs(sine) < 0.05F * cosine ? sine / cosine : atan2f(sine, cosine);
}

/// A bounding volume hierarchy over a mesh's triangles.
class Bvh {
public:
    /// Nodes lie depth first, so a node's first child follows it.
    struct Node {
        Box box;
        int next = 0;   ///< the first node that is not below this one
        int first = 0;  ///< of a leaf's triangles
        int count = 0;  ///< 0 unless it is a leaf
        vec3 area{0};
        vec3 centre{0};
        float radius = 0;
    };

    explicit Bvh(const Mesh& mesh);

    [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
    [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }

    /// The generalised winding number: 1 inside, 0 outside, and in between near a hole. Far nodes are approximated as
    /// dipoles (Barill et al. 2018).
    [[nodiscard]] float winding_number(vec3 point) const;

    /// The distance to the nearest triangle, where each is dilated by its `dilation`, of at most `max_dilation`.
    [[nodiscard]] float distance(vec3 point, std::span<const float> dilation, float max_dilation) const;

private:
    void add_node(int first, int count);

    std::vector<Node> nodes_;
    std::vector<Triangle> triangles_;
};

}  // namespace decant
