// From the depth map to triangles in world space (Fleck, sections 3.2.4 to 3.2.6).

#include "sim/compute/primitives.hpp"
#include "sim/solids/device_solids.hpp"
#include "sim/solids/distance.hpp"
#include "surface/device_mesh.hpp"
#include "surface/screen_space/depth_map.hpp"
#include "surface/screen_space/square_cases.hpp"

namespace decant::DECANT_TARGET {
namespace {

/// A filled node owns its vertex, and one on each silhouette edge that it ends: an outer silhouette has one vertex, and
/// an inner one has two, at the same place on the screen. Directions 0 to 3 are right, up, left and down.
struct Nodes {
    DepthMap map;
    DepthFilter::Result smooth;
    int* first_vertex;
    int* first_triangle;

    [[nodiscard]] DECANT_INLINE int neighbour_node(int node, int direction) const {
        return node + map.stride(direction % 2) * (direction < 2 ? 1 : -1);
    }

    [[nodiscard]] DECANT_INLINE int edge(int node, int direction) const {
        return 2 * (direction < 2 ? node : neighbour_node(node, direction)) + direction % 2;
    }

    [[nodiscard]] DECANT_INLINE bool is_cut(int edge) const {
        return edge >= 0 && (smooth.cuts[edge / 2] >> edge % 2 & 1) != 0;
    }

    /// A bit for each direction.
    [[nodiscard]] DECANT_INLINE uint32_t cuts_at(int node) const {
        return smooth.cuts[node] | (is_cut(edge(node, 2)) ? 4U : 0) | (is_cut(edge(node, 3)) ? 8U : 0);
    }

    [[nodiscard]] DECANT_INLINE vec3 position(int node) const {
        return map.to_world(map.coords_of(node), 1 / smooth.layers[node].inverse_depth);
    }

    /// The step in world space from one node to the next along `axis`, within this node's layer.
    [[nodiscard]] DECANT_INLINE vec3 tangent(int node, int axis, vec3 own) const {
        const int coords = map.coords_of(node)[axis];
        const bool ahead = coords + 1 < map.size[axis] && !is_cut(edge(node, axis));
        const bool behind = coords > 0 && !is_cut(edge(node, axis + 2));
        if (!ahead && !behind) return map.view.eye.axes[axis];
        return (ahead ? position(neighbour_node(node, axis)) : own) -
               (behind ? position(neighbour_node(node, axis + 2)) : own);
    }

    /// Calls `emit(a, b, c)` with the vertices of each triangle in the square above and right of `node`.
    template <class Emit>
    DECANT_INLINE void triangulate(int node, const Emit& emit) const {
        if (node + map.size.x + 1 >= map.count()) return;
        const int corners[4] = {node, node + 1, node + 1 + map.size.x, node + map.size.x};
        unsigned filled = 0;
        for (int k = 0; k < 4; ++k) filled |= map.is_filled(corners[k]) ? 1U << k : 0;
        if (filled == 0 || node % map.size.x + 1 == map.size.x) return;
        unsigned cuts = 0;
        unsigned start_is_front = 0;
        for (int k = 0; k < 4; ++k) {
            cuts |= is_cut(edge(corners[k], k)) ? 1U << k : 0;
            start_is_front |= map.nearest[corners[k]] > map.nearest[corners[(k + 1) % 4]] ? 1U << k : 0;
        }
        const auto vertex = [&](int local) {
            if (local < 4) return first_vertex[corners[local]];
            const int side = (local - 4) / 2;
            const int owner = corners[(side + local % 2) % 4];
            return first_vertex[owner] + 1 + count_bits(cuts_at(owner) & ((1U << (side + 2 * (local % 2)) % 4) - 1));
        };
        triangulate_square(cuts, filled, start_is_front, [&](int a, int b, int c) { emit(a, b, c, vertex); });
    }
};

/// Keeps a silhouette node off the ends of its edge, where its triangles would have no area.
DECANT_INLINE float clamp_to_edge(float fraction) {
    constexpr float min_fraction = 0.05F;
    return min(max(fraction, min_fraction), 1 - min_fraction);
}

/// Where each silhouette edge is cut, in nodes.
void place_silhouettes(const Nodes& nodes, vec2* positions) {
    launch(
        "place silhouettes", nodes.map.count(), DECANT_KERNEL(int node) {
            for (int axis = 0; axis < 2; ++axis) {
                if (!nodes.is_cut(2 * node + axis)) continue;
                const uint32_t found = nodes.map.silhouettes[2 * node + axis];
                const float fraction = found == 0 ? 0.5F : clamp_to_edge(static_cast<float>(found >> 16U) / 0xffff);
                vec2 coords = nodes.map.coords_of(node);
                coords[axis] += nodes.map.nearest[node] > nodes.map.nearest[nodes.neighbour_node(node, axis)]
                                    ? fraction
                                    : 1 - fraction;
                positions[2 * node + axis] = coords;
            }
        });
}

/// Moves each silhouette node toward the mean of those in the two squares beside its edge. It stays on its edge, so
/// no triangle can turn over.
void smooth_silhouettes(const Nodes& nodes, const vec2* from, vec2* to) {
    launch(
        "smooth silhouettes", nodes.map.count(), DECANT_KERNEL(int node) {
            for (int axis = 0; axis < 2 && nodes.smooth.cuts[node] != 0; ++axis) {
                if (!nodes.is_cut(2 * node + axis)) continue;
                const ivec2 coords = nodes.map.coords_of(node);
                float sum = from[2 * node + axis][axis];
                float count = 1;
                for (int across = 1 - axis; across < 4; across += 2) {
                    if (across < 2 ? coords[1 - axis] + 1 == nodes.map.size[1 - axis] : coords[1 - axis] == 0) continue;
                    const int others[3] = {nodes.edge(node, across),
                                           nodes.edge(nodes.neighbour_node(node, axis), across),
                                           nodes.edge(nodes.neighbour_node(node, across), axis)};
                    for (const int other : others) {
                        sum += nodes.is_cut(other) ? from[other][axis] : 0;
                        count += nodes.is_cut(other) ? 1 : 0;
                    }
                }
                to[2 * node + axis] = coords;
                to[2 * node + axis][axis] += clamp_to_edge(sum / count - static_cast<float>(coords[axis]));
            }
        });
}

void count_output(const Nodes& nodes) {
    launch(
        "count squares", nodes.map.count(), DECANT_KERNEL(int node) {
            nodes.first_vertex[node] = nodes.map.is_filled(node) ? 1 + count_bits(nodes.cuts_at(node)) : 0;
            int triangles = 0;
            nodes.triangulate(node, [&](int, int, int, const auto&) { ++triangles; });
            nodes.first_triangle[node] = triangles;
        });
}

void emit_vertices(const Nodes& nodes, const vec2* silhouettes, const Solids& solids, MeshArrays mesh,
                   FarSidePoint* far_side) {
    launch(
        "unproject vertices", nodes.map.count(), DECANT_KERNEL(int node) {
            const DepthMap& map = nodes.map;
            if (!map.is_filled(node)) return;
            const Layer layer = nodes.smooth.layers[node];
            const float depth = 1 / layer.inverse_depth;
            const vec3 position = nodes.position(node);
            const vec3 normal = direction_or(
                cross(normalize(nodes.tangent(node, 0, position)), normalize(nodes.tangent(node, 1, position))),
                map.view.eye.axes[2]);
            const float near_wall = 1.5F * map.radius;
            // Against a wall the far side keeps its raw depth, since smoothing would pull it out of the corners.
            const float furthest = from_ordered_bits(map.furthest[node]);
            const bool ends_at_wall =
                nearest_surface(solids, map.to_world(map.coords_of(node), furthest), near_wall).distance < near_wall;
            const float far_depth =
                ends_at_wall ? furthest : depth + min(layer.extent, max(layer.thickness, map.radius));
            int vertex = nodes.first_vertex[node];
            const auto emit = [&](vec2 coords, float z, vec3 facing) {
                mesh.positions[vertex] = map.to_world(coords, z);
                mesh.normals[vertex] = facing;
                mesh.wetted[vertex] = 0;
                far_side[vertex++] = {map.to_world(coords, max(far_depth, z)), ends_at_wall ? 1.0F : 0};
            };
            emit(map.coords_of(node), depth, normal);
            for (int direction = 0; direction < 4; ++direction) {
                const int edge = nodes.edge(node, direction);
                if (!nodes.is_cut(edge)) continue;
                // The front layer curves away to its outline. The back layer continues under it.
                const bool is_front = map.nearest[node] > map.nearest[nodes.neighbour_node(node, direction)];
                const float curl = static_cast<float>(map.silhouettes[edge] & 0xffffU) / 0xffff * map.max_jump;
                const vec3 outward = map.view.eye.axes[direction % 2] * (direction < 2 ? 0.5F : -0.5F);
                emit(silhouettes[edge], is_front ? depth + min(curl, map.radius) : depth,
                     is_front ? direction_or(normal + outward, normal) : normal);
            }
        });
}

void emit_triangles(const Nodes& nodes, MeshArrays mesh) {
    launch(
        "emit squares", nodes.map.count(), DECANT_KERNEL(int node) {
            int triangle = nodes.first_triangle[node];
            if (triangle == nodes.first_triangle[node + 1]) return;
            nodes.triangulate(node, [&](int a, int b, int c, const auto& vertex) {
                mesh.triangles[triangle++] = {vertex(a), vertex(b), vertex(c)};
            });
        });
}

class ScreenSpace final : public SurfaceBuilder {
public:
    Surface build(const SurfaceInput& input) override {
        const Solids solids = solids_.upload(input.solids);
        const DepthMap map = mapper_.map(particles_.receive(input.particles), solids, input.view, input.screen_space);
        if (map.count() == 0) return {};
        const Nodes nodes{map, filter_.filter(map, input.particles.spacing, input.screen_space.filter_size),
                          first_vertex_.discard_and_resize(map.count() + 1),
                          first_triangle_.discard_and_resize(map.count() + 1)};
        vec2* silhouettes = silhouettes_.discard_and_resize(4 * static_cast<size_t>(map.count()));
        vec2* scratch = silhouettes + 2 * static_cast<size_t>(map.count());
        place_silhouettes(nodes, silhouettes);
        for (int iteration = 0; iteration < input.screen_space.silhouette_iterations; ++iteration) {
            smooth_silhouettes(nodes, silhouettes, scratch);
            std::swap(silhouettes, scratch);
        }
        count_output(nodes);
        const int vertices = exclusive_scan(nodes.first_vertex, map.count(), scratch_);
        const MeshArrays mesh = mesh_.resize(vertices, exclusive_scan(nodes.first_triangle, map.count(), scratch_));
        emit_vertices(nodes, silhouettes, solids, mesh, mesh_.add_far_side());
        emit_triangles(nodes, mesh);
        return mesh_.finish(input.settings);
    }

private:
    DeviceParticles particles_;
    DeviceSolids solids_;
    DepthMapper mapper_;
    DepthFilter filter_;
    Buffer<vec2> silhouettes_;
    Buffer<int> first_vertex_;
    Buffer<int> first_triangle_;
    Buffer<char> scratch_;
    DeviceMesh mesh_;
};

}  // namespace

std::unique_ptr<SurfaceBuilder> make_screen_space() { return std::make_unique<ScreenSpace>(); }

}  // namespace decant::DECANT_TARGET
