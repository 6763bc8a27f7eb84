#include "sim/files/models/distance_field.hpp"

#include <map>

#include "sim/compute/thread_pool.hpp"
#include "sim/files/models/bvh.hpp"

namespace decant {
namespace {

/// In cells. In the middle of a wall, interpolation errs by up to half a cell, so a thinner wall could vanish.
constexpr float min_half_wall = 0.6F;
constexpr int coarse_stride = 4;

/// A ball that no triangle enters.
struct ClearBall {
    vec3 centre{0};
    float radius = 0;
    bool is_inside = false;
};

/// Calls `visit(node, last)` along each row, and `on_layer(fraction)` on this thread after each layer of rows.
template <class Visit, class OnLayer>
void for_each_node(const Lattice& lattice, const Visit& visit, const OnLayer& on_layer) {
    for (int z = 0; z < lattice.size.z; ++z) {
        run_chunks(lattice.size.y, [&](int y) {
            ClearBall last;
            for (int x = 0; x < lattice.size.x; ++x) visit(ivec3(x, y, z), last);
        });
        on_layer(static_cast<double>(z + 1) / lattice.size.z);
    }
}

/// Whether each edge is used as often in one direction as in the other.
bool is_closed(const Mesh& mesh) {
    std::vector<std::pair<uint32_t, uint32_t>> rising;
    std::vector<std::pair<uint32_t, uint32_t>> falling;
    for (const glm::uvec3 corners : mesh.triangles) {
        for (int k = 0; k < 3; ++k) {
            const uint32_t from = corners[k];
            const uint32_t to = corners[(k + 1) % 3];
            (from < to ? rising : falling).emplace_back(std::minmax(from, to));
        }
    }
    std::ranges::sort(rising);
    std::ranges::sort(falling);
    return rising == falling;
}

class ExactField {
public:
    ExactField(const Mesh& mesh, float cell, float shell_thickness)
        : tree_(mesh),
          is_shell_(shell_thickness > 0),
          is_closed_(!is_shell_ && is_closed(mesh)),
          max_dilation_(max(min_half_wall * cell, shell_thickness / 2)),
          dilation_(mesh.triangles.size(), max_dilation_) {
        if (is_shell_) return;
        // Triangles in the same cell that face the same way are grouped, and only the first of each group is tested.
        std::map<std::array<int, 6>, int> groups;
        std::vector<const Triangle*> representatives;
        std::vector<int> group_of(mesh.triangles.size());
        for (const Triangle& triangle : tree_.triangles()) {
            const ivec3 coords = floor((triangle.centre() - tree_.nodes()[0].box.min) / cell);
            const ivec3 way = round(direction_or(triangle.area(), vec3(0)));
            const auto [group, is_new] =
                groups.try_emplace({coords.x, coords.y, coords.z, way.x, way.y, way.z}, representatives.size());
            if (is_new) representatives.push_back(&triangle);
            group_of[triangle.index] = group->second;
        }
        std::vector<float> group_dilation(representatives.size());
        run_chunks(static_cast<int>(representatives.size()), [&](int group) {
            const vec3 inward = direction_or(representatives[group]->area(), vec3(0)) * -max_dilation_;
            const auto is_solid = [&](float depth) {
                return winding(representatives[group]->centre() + inward * depth) > inside_threshold;
            };
            group_dilation[group] = is_solid(1) ? (is_solid(2) ? 0 : max_dilation_ / 2) : max_dilation_;
        });
        std::ranges::transform(group_of, dilation_.begin(), [&](int group) { return group_dilation[group]; });
        if (std::ranges::max(dilation_) == 0) max_dilation_ = 0;
    }

    [[nodiscard]] float winding(vec3 point) const { return is_shell_ ? 0 : std::abs(tree_.winding_number(point)); }

    /// The winding number costs twice what the distance does. Around a closed mesh it is the same throughout two clear
    /// balls that overlap, so it is taken from the `last` point where it can be.
    [[nodiscard]] float at(vec3 point, ClearBall& last) const {
        const float outside = tree_.distance(point, dilation_, max_dilation_);
        constexpr float margin = 1.01F;  // for rounding, where a triangle lies square between the two points
        const bool is_same_side = is_closed_ && min(outside, last.radius) > 0 &&
                                  outside + last.radius > margin * distance(point, last.centre);
        last = {point, outside, is_same_side ? last.is_inside : winding(point) > inside_threshold};
        return last.is_inside ? -std::abs(outside) - (outside < 0 ? max_dilation_ / 2 : 0) : outside;
    }

private:
    /// A winding number. It is just over a half, which a single flat sheet has on both sides.
    static constexpr float inside_threshold = 0.55F;

    Bvh tree_;
    bool is_shell_;
    bool is_closed_;
    float max_dilation_;
    std::vector<float> dilation_;
};

/// Across a hole in the mesh, the sign changes far from any triangle. This puts a surface there, and propagates
/// distances from it.
void cap_holes(DistanceField& field) {
    const Lattice& lattice = field.lattice;
    const std::vector<float> before = field.distances;
    std::vector<int> changed;
    constexpr float min_gain = 1.01F;  // a ratio of distances: smaller changes are dropped, so that propagation ends
    const auto lower = [&](int index, float bound) {
        if (std::abs(field.distances[index]) <= min_gain * bound) return;
        field.distances[index] = std::copysign(bound, field.distances[index]);
        changed.push_back(index);
    };
    for (int index = 0; index < lattice.count(); ++index) {
        for (const int step : {1, lattice.size.x, lattice.size.x * lattice.size.y}) {
            if (index < step || (before[index] < 0) == (before[index - step] < 0)) continue;
            if (std::abs(before[index] - before[index - step]) < 2 * lattice.cell) continue;
            lower(index, lattice.cell / 2);
            lower(index - step, lattice.cell / 2);
        }
    }
    for (size_t next = 0; next < changed.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows meanwhile
        const int index = changed[next];
        for (int k = 0; k < 27; ++k) {
            const ivec3 step(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1);
            const ivec3 other = lattice.node_at(index) + step;
            if (!lattice.has(other)) continue;
            lower(lattice.index_of(other), std::abs(field.distances[index]) + length(vec3(step)) * lattice.cell);
        }
    }
}

}  // namespace

Lattice lattice_around(const Box& box, float spacing) {
    constexpr float min_cells = 48;
    constexpr double max_nodes = 8e6;
    constexpr float margin_cells = 4.37F;  // not whole, so that nodes miss the faces of a box
    const auto nodes_along = [&](float cell) { return ceil(dvec3(box.size() / cell + 2 * margin_cells)) + 1.0; };
    float cell = min(spacing / 2, box.longest_side() / min_cells);
    for (dvec3 nodes = nodes_along(cell); nodes.x * nodes.y * nodes.z > max_nodes; nodes = nodes_along(cell)) {
        cell *= 1.05F;
    }
    return {box.min - margin_cells * cell, cell, nodes_along(cell)};
}

DistanceField make_distance_field(const Mesh& mesh, const Lattice& lattice, float shell_thickness,
                                  const FieldProgress& progress) {
    const auto report = [&](double done) {
        if (progress) progress(done);
    };
    // The usual shares of the time.
    constexpr double coarse_share = 0.15;
    constexpr double fine_share = 0.8;
    report(0);
    const ExactField exact(mesh, lattice.cell, shell_thickness);
    const Lattice coarse{lattice.origin, coarse_stride * lattice.cell, (lattice.size - 1) / coarse_stride + 2};
    std::vector<float> rough(coarse.count());
    for_each_node(
        coarse,
        [&](ivec3 node, ClearBall& last) { rough[coarse.index_of(node)] = exact.at(coarse.position_of(node), last); },
        [&](double done) { report(coarse_share * done); });

    // Far from the surface, the coarse nodes are enough.
    DistanceField field{lattice, std::vector<float>(lattice.count())};
    const auto refine = [&](ivec3 node, ClearBall& last) {
        int far_corners = 0;
        for (int k = 0; k < 8; ++k) {
            const float corner = rough[coarse.index_of(node / coarse_stride + cube_corner(k))];
            far_corners += (corner > coarse.cell ? 1 : 0) - (corner < -coarse.cell ? 1 : 0);
        }
        const vec3 point = lattice.position_of(node);
        field.distances[lattice.index_of(node)] =
            std::abs(far_corners) == 8 ? coarse.sample(rough.data(), point).distance : exact.at(point, last);
    };
    for_each_node(lattice, refine, [&](double done) { report(coarse_share + fine_share * done); });
    cap_holes(field);
    report(1);
    return field;
}

}  // namespace decant
