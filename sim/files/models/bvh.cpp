#include "sim/files/models/bvh.hpp"

namespace decant {
namespace {

float squared_length(vec3 vector) { return dot(vector, vector); }

float squared_distance(const Box& box, vec3 point) { return squared_length(point - clamp(point, box.min, box.max)); }

float squared_distance(const Triangle& triangle, vec3 point) {
    const vec3 normal = direction_or(triangle.area(), vec3(0));
    float min_distance = std::numeric_limits<float>::max();
    bool is_over_face = true;
    for (int edge = 0; edge < 3; ++edge) {
        const vec3 along = triangle.corners[(edge + 1) % 3] - triangle.corners[edge];
        const vec3 offset = point - triangle.corners[edge];
        if (dot(cross(along, offset), normal) > 0) continue;
        is_over_face = false;
        const float fraction = saturate(dot(offset, along) / max(squared_length(along), min_length_squared));
        min_distance = min(min_distance, squared_length(offset - along * fraction));
    }
    return is_over_face ? squared(dot(point - triangle.corners[0], normal)) : min_distance;
}

}  // namespace

Bvh::Bvh(const Mesh& mesh) {
    for (const glm::uvec3 corners : mesh.triangles) {
        triangles_.push_back({{mesh.positions[corners.x], mesh.positions[corners.y], mesh.positions[corners.z]},
                              static_cast<int>(triangles_.size())});
    }
    if (!triangles_.empty()) add_node(0, static_cast<int>(triangles_.size()));
}

void Bvh::add_node(int first, int count) {
    constexpr int leaf_triangles = 4;
    const std::span<Triangle> own(triangles_.data() + first, count);
    Node node{Box::empty(), 0, first, count <= leaf_triangles ? count : 0};
    Box centres = Box::empty();
    dvec3 weighted(0);
    double weight = 0;
    for (const Triangle& triangle : own) {
        for (const vec3 corner : triangle.corners) node.box = node.box.including(corner);
        centres = centres.including(triangle.centre());
        node.area += triangle.area();
        // It gives a node of degenerate triangles a centre.
        constexpr double min_area_m2 = 1e-100;
        const double area = length(dvec3(triangle.area())) + min_area_m2;
        weighted += dvec3(triangle.centre()) * area;
        weight += area;
    }
    node.centre = weighted / weight;
    node.radius = length(max(node.centre - node.box.min, node.box.max - node.centre));
    const size_t slot = nodes_.size();
    nodes_.push_back(node);
    if (node.count == 0) {
        const int axis = centres.size().x == centres.longest_side() ? 0 : (centres.size().y > centres.size().z ? 1 : 2);
        std::ranges::nth_element(own, own.begin() + count / 2, {},
                                 [axis](const Triangle& triangle) { return triangle.centre()[axis]; });
        add_node(first, count / 2);
        add_node(first + count / 2, count - count / 2);
    }
    nodes_[slot].next = static_cast<int>(nodes_.size());
}

float Bvh::winding_number(vec3 point) const {
    constexpr float far_radii = 2;
    float half_angles = 0;
    for (int slot = 0; slot < std::ssize(nodes_);) {
        const Node& node = nodes_[slot];
        const float away = length(node.centre - point);
        const bool is_far = away > far_radii * node.radius;
        if (is_far) half_angles += dot((node.centre - point) / away, node.area) / (2 * squared(away));
        for (int k = 0; !is_far && k < node.count; ++k) {
            const auto& [a, b, c] = triangles_[node.first + k].corners;
            half_angles += half_solid_angle(a - point, b - point, c - point);
        }
        slot = is_far ? node.next : slot + 1;
    }
    return half_angles / (2 * pi);
}

float Bvh::distance(vec3 point, std::span<const float> dilation, float max_dilation) const {
    constexpr int deepest_tree = 64;
    float min_distance = 1e18F;
    std::array<int, deepest_tree> pending{};
    for (int count = nodes_.empty() ? 0 : 1; count > 0;) {
        const int slot = pending[--count];
        const Node& node = nodes_[slot];
        if (squared_distance(node.box, point) >= squared(min_distance + max_dilation)) continue;
        for (int k = node.first; k < node.first + node.count; ++k) {
            min_distance =
                min(min_distance, std::sqrt(squared_distance(triangles_[k], point)) - dilation[triangles_[k].index]);
        }
        if (node.count > 0) continue;
        const int first = slot + 1;
        const int second = nodes_[first].next;
        const bool first_is_nearer =
            squared_distance(nodes_[first].box, point) < squared_distance(nodes_[second].box, point);
        pending[count++] = first_is_nearer ? second : first;
        pending[count++] = first_is_nearer ? first : second;
    }
    return min_distance;
}

}  // namespace decant
