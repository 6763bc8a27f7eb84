#include "sim/files/models/repair.hpp"

#include <numeric>

#include "sim/files/models/bvh.hpp"

namespace decant {
namespace {

using glm::uvec3;

Triangle triangle_of(const Mesh& mesh, size_t index) {
    const uvec3 corners = mesh.triangles[index];
    return {{mesh.positions[corners.x], mesh.positions[corners.y], mesh.positions[corners.z]}};
}

/// For each key, the index of its first occurrence.
template <class Key>
std::vector<unsigned> first_indices(const std::vector<Key>& keys) {
    std::vector<unsigned> order(keys.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](unsigned a, unsigned b) { return keys[a] < keys[b]; });
    std::vector<unsigned> first(keys.size());
    for (size_t k = 0; k < order.size(); ++k) {
        first[order[k]] = k > 0 && keys[order[k]] == keys[order[k - 1]] ? first[order[k - 1]] : order[k];
    }
    return first;
}

constexpr int boundary_edge = -1;
constexpr int non_manifold_edge = -2;

/// Edge 3t + k runs from corner k of triangle t. This gives the other triangle's edge on the same two vertices.
std::vector<int> twin_edges(const Mesh& mesh) {
    std::vector<std::pair<unsigned, unsigned>> ends;
    for (const uvec3 corners : mesh.triangles) {
        for (int k = 0; k < 3; ++k) ends.emplace_back(std::minmax(corners[k], corners[(k + 1) % 3]));
    }
    const std::vector<unsigned> first = first_indices(ends);
    std::vector<int> twins(ends.size(), boundary_edge);
    for (int edge = 0; edge < std::ssize(ends); ++edge) {
        if (static_cast<int>(first[edge]) == edge) continue;
        twins[first[edge]] = twins[first[edge]] == boundary_edge ? edge : non_manifold_edge;
    }
    for (int edge = 0; edge < std::ssize(ends); ++edge) {
        if (static_cast<int>(first[edge]) != edge) {
            twins[edge] = twins[first[edge]] == edge ? static_cast<int>(first[edge]) : non_manifold_edge;
        }
    }
    return twins;
}

void flip(uvec3& corners) { std::swap(corners.y, corners.z); }

/// Gives each connected component the winding of most of its area, and returns the components.
std::vector<std::vector<int>> unify_pieces(Mesh& mesh) {
    const std::vector<int> twins = twin_edges(mesh);
    const auto start_of = [&](int edge) { return mesh.triangles[edge / 3][edge % 3]; };
    std::vector<std::vector<int>> pieces;
    std::vector<int> sides(mesh.triangles.size(), 0);
    for (int seed = 0; seed < std::ssize(sides); ++seed) {
        if (sides[seed] != 0) continue;
        std::vector<int>& piece = pieces.emplace_back(1, seed);
        sides[seed] = 1;
        double vote = 0;
        for (size_t next = 0; next < piece.size(); ++next) {
            const int own = piece[next];
            vote += static_cast<float>(sides[own]) * length(triangle_of(mesh, own).area());
            for (int edge = 3 * own; edge < 3 * own + 3; ++edge) {
                const int twin = twins[edge];
                if (twin < 0 || sides[twin / 3] != 0) continue;
                sides[twin / 3] = start_of(edge) == start_of(twin) ? -sides[own] : sides[own];
                piece.push_back(twin / 3);
            }
        }
        for (const int own : piece) {
            if ((sides[own] > 0) != (vote >= 0)) flip(mesh.triangles[own]);
        }
    }
    return pieces;
}

/// The normals of the triangles around each vertex, weighted by their angles at it.
std::vector<std::vector<vec3>> fans_of(const Mesh& mesh) {
    std::vector<std::vector<vec3>> fans(mesh.positions.size());
    for (size_t index = 0; index < mesh.triangles.size(); ++index) {
        const Triangle triangle = triangle_of(mesh, index);
        const auto& at = triangle.corners;
        for (int k = 0; k < 3; ++k) {
            const float angle =
                std::atan2(2 * length(triangle.area()), dot(at[(k + 1) % 3] - at[k], at[(k + 2) % 3] - at[k]));
            fans[mesh.triangles[index][k]].push_back(direction_or(triangle.area(), vec3(0)) * angle);
        }
    }
    return fans;
}

}  // namespace

Mesh welded(const std::vector<vec3>& corners, std::vector<size_t>* kept) {
    Box box = Box::empty();
    for (const vec3 corner : corners) box = box.including(corner);
    // As a fraction of the model's size: a few times a float's rounding error, and far below any real edge.
    constexpr float weld_tolerance = 1e-6F;
    const float tolerance = max(weld_tolerance * box.longest_side(), tiny);
    std::vector<std::array<int, 3>> keys;
    for (const vec3 corner : corners) {
        const ivec3 coords = round((corner - box.min) / tolerance);
        keys.push_back({coords.x, coords.y, coords.z});
    }
    std::vector<unsigned> vertex = first_indices(keys);
    Mesh mesh;
    for (size_t k = 0; k < corners.size(); ++k) {
        const bool is_new = vertex[k] == k;
        vertex[k] = is_new ? static_cast<unsigned>(mesh.positions.size()) : vertex[vertex[k]];
        if (is_new) mesh.positions.push_back(corners[k]);
    }
    std::vector<std::array<unsigned, 3>> sets;
    for (size_t k = 0; k + 2 < corners.size(); k += 3) {
        std::ranges::sort(sets.emplace_back(std::array{vertex[k], vertex[k + 1], vertex[k + 2]}));
    }
    const std::vector<unsigned> first = first_indices(sets);
    for (size_t k = 0; k < sets.size(); ++k) {
        if (first[k] != k) continue;
        mesh.triangles.emplace_back(vertex[3 * k], vertex[3 * k + 1], vertex[3 * k + 2]);
        if (triangle_of(mesh, mesh.triangles.size() - 1).area() == vec3(0)) {
            mesh.triangles.pop_back();
        } else if (kept != nullptr) {
            kept->push_back(k);
        }
    }
    return mesh;
}

// The solid is where the winding number is furthest from zero, so the inner wall of a hollow keeps facing inward.
void orient(Mesh& mesh) {
    constexpr size_t sample_count = 32;
    const std::vector<std::vector<int>> pieces = unify_pieces(mesh);
    const Bvh tree(mesh);
    for (const std::vector<int>& piece : pieces) {
        float vote = 0;
        for (size_t k = 0; k < piece.size(); k += piece.size() / sample_count + 1) {
            const Triangle triangle = triangle_of(mesh, piece[k]);
            const float area = length(triangle.area());
            // As a fraction of the triangle's size. It is clear of rounding error, and inside any real wall.
            constexpr float probe_offset = 2e-3F;
            const vec3 lift = direction_or(triangle.area(), vec3(0)) * (probe_offset * std::sqrt(area));
            vote += area * (std::abs(tree.winding_number(triangle.centre() - lift)) -
                            std::abs(tree.winding_number(triangle.centre() + lift)));
        }
        if (vote >= 0) continue;
        for (const int own : piece) flip(mesh.triangles[own]);
    }
}

Mesh thickened(const Mesh& mesh, float thickness) {
    constexpr float sharpest_mitre = 0.5F;
    const auto count = static_cast<unsigned>(mesh.positions.size());
    const std::vector<std::vector<vec3>> fans = fans_of(mesh);
    Mesh wall{std::vector<vec3>(2 * count), {}, {}, mesh.triangles};
    for (unsigned k = 0; k < count; ++k) {
        vec3 mean(0);
        float angles = tiny;
        for (const vec3 normal : fans[k]) {
            mean += normal;
            angles += length(normal);
        }
        const vec3 offset = direction_or(mean, vec3(0)) * (thickness / 2 / max(length(mean) / angles, sharpest_mitre));
        wall.positions[k] = mesh.positions[k] + offset;
        wall.positions[count + k] = mesh.positions[k] - offset;
    }
    for (const uvec3 corners : mesh.triangles) flip(wall.triangles.emplace_back(corners + count));
    const std::vector<int> twins = twin_edges(mesh);
    for (int edge = 0; edge < std::ssize(twins); ++edge) {
        if (twins[edge] != boundary_edge) continue;
        const unsigned from = mesh.triangles[edge / 3][edge % 3];
        const unsigned to = mesh.triangles[edge / 3][(edge + 1) % 3];
        wall.triangles.insert(wall.triangles.end(), {{to, from, from + count}, {to, from + count, to + count}});
    }
    return wall;
}

Mesh with_normals(const Mesh& mesh) {
    constexpr float crease_cosine = 0.72F;
    constexpr size_t largest_fan = 256;  // the tip of a finer cone is shaded flat
    const std::vector<std::vector<vec3>> fans = fans_of(mesh);
    std::vector<unsigned> latest(mesh.positions.size(), ~0U);
    Mesh split{{}, {}, {}, mesh.triangles};
    for (size_t index = 0; index < mesh.triangles.size(); ++index) {
        const vec3 flat = direction_or(triangle_of(mesh, index).area(), {0, 1, 0});
        for (int k = 0; k < 3; ++k) {
            const unsigned vertex = mesh.triangles[index][k];
            vec3 normal(0);
            for (size_t other = 0; fans[vertex].size() <= largest_fan && other < fans[vertex].size(); ++other) {
                const vec3 beside = fans[vertex][other];
                if (dot(beside, flat) > crease_cosine * length(beside)) normal += beside;
            }
            normal = direction_or(normal, flat);
            if (latest[vertex] == ~0U || split.normals[latest[vertex]] != normal) {
                latest[vertex] = static_cast<unsigned>(split.positions.size());
                split.positions.push_back(mesh.positions[vertex]);
                split.normals.push_back(normal);
            }
            split.triangles[index][k] = latest[vertex];
        }
    }
    return split;
}

}  // namespace decant
