#include "sim/waves/ground.hpp"

#include "sim/files/models/model.hpp"
#include "sim/solids/distance.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {
namespace {

float cross_2d(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }

void rasterise_triangle(const ColumnGrid& grid, vec3 a, vec3 b, vec3 c, std::vector<float>& heights) {
    const vec2 u = xz_of(b - a);
    const vec2 v = xz_of(c - a);
    const float area = cross_2d(u, v);
    if (area >= 0) return;  // it faces down, or sideways
    const ivec2 first = max(grid.node_near(xz_of(min(a, min(b, c)))), 0);
    const ivec2 last = min(grid.node_near(xz_of(max(a, max(b, c)))), grid.size - 1);
    for (int z = first.y; z <= last.y; ++z) {
        for (int x = first.x; x <= last.x; ++x) {
            const vec2 offset = grid.centre_of({x, z}) - xz_of(a);
            const vec2 fractions = vec2(cross_2d(offset, v), cross_2d(u, offset)) / area;
            constexpr float slack = 1e-3F;  // barycentric; a node on a shared edge must fall in one of the triangles
            if (min(fractions.x, fractions.y) < -slack || fractions.x + fractions.y > 1 + slack) continue;
            float& height = heights[grid.index_of({x, z})];
            height = max(height, a.y + fractions.x * (b.y - a.y) + fractions.y * (c.y - a.y));
        }
    }
}

/// The height of the highest upward plane, or `floor` if that is higher.
float plane_height(const Scene& scene, vec2 point, float floor) {
    for (const Body& body : scene.bodies) {
        if (body.shape.type != ShapeType::plane || !body.is_fixed()) continue;
        const vec3 up = frame_of(keyframed_pose(body, 0)).axes[1];
        if (up.y > 0.1F) floor = max(floor, dot(body.position - at_height(point, 0), up) / up.y);
    }
    return floor;
}

/// Steps up through the bodies that stand on the ground. Water passes under the others, such as a bridge.
float top_of_fixed_bodies(const Solids& solids, vec3 foot, float cell) {
    constexpr int max_strides = 4096;
    vec3 point = foot;
    for (int stride = 0; stride < max_strides; ++stride) {
        const vec3 next = point + vec3(0, cell / 4, 0);
        const float inside = -nearest_surface(solids, next, cell).distance;
        if (inside < 0) break;
        point.y = next.y + inside;
    }
    return point.y;
}

}  // namespace

std::vector<float> land_heights(const Scene& scene, const ColumnGrid& grid) {
    std::vector<float> heights(grid.count(), no_land);
    for (const Body& body : scene.bodies) {
        if (!is_land(body)) continue;
        const RigidFrame frame = frame_of(keyframed_pose(body, 0));
        const Mesh& mesh = body.shape.model->mesh;
        for (const glm::uvec3 triangle : mesh.triangles) {
            rasterise_triangle(grid, frame.to_world(mesh.positions[triangle.x]),
                               frame.to_world(mesh.positions[triangle.y]), frame.to_world(mesh.positions[triangle.z]),
                               heights);
        }
    }
    return heights;
}

std::vector<Bed> make_beds(const Scene& scene, float sea_deviation) {
    const Waves& waves = *scene.waves;
    const ColumnGrid grid = columns_of(scene);
    std::vector<Body> standing;
    std::ranges::copy_if(scene.bodies, std::back_inserter(standing), [](const Body& body) {
        return body.is_fixed() && !is_land(body) && body.shape.type != ShapeType::plane;
    });
    const SolidSet solids(standing);
    const std::vector<float> land = land_heights(scene, grid);
    std::vector<Bed> beds(grid.count());
    for (int index = 0; index < grid.count(); ++index) {
        const ivec2 node = grid.node_at(index);
        const vec2 point = grid.centre_of(node);
        const float floor = plane_height(scene, point, waves.level - waves.depth);
        Bed& bed = beds[index];
        bed.ground = max(land[index], floor);
        bed.height = top_of_fixed_bodies(solids.on_host(), at_height(point, bed.ground), grid.cell);
        if (!waves.ocean || bed.ground >= waves.level) continue;
        // The ocean's troughs need several standard deviations of depth. At the border, the columns must match the open
        // sea.
        constexpr float rim_cells = 8;
        const float enough = min(8 * sea_deviation + grid.cell, 0.9F * (waves.level - floor));
        const vec2 inward = min(node, grid.size - 1 - node);
        bed.ocean_weight = max(glm::smoothstep(0.35F * enough, enough, waves.level - bed.ground),
                               1 - glm::smoothstep(1.0F, rim_cells, min(inward.x, inward.y)));
    }
    return beds;
}

}  // namespace decant
