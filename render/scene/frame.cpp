#include "render/scene/frame.hpp"

#include "render/optics/optics.hpp"
#include "render/scene/studio.hpp"

namespace decant {
namespace {

Mesh closed_mesh(const Surface& liquid, const View& view) {
    const Mesh& front = liquid.mesh;
    if (liquid.far_side.empty()) return front;
    Mesh hull{front.positions, front.normals, {}, front.triangles};
    for (size_t k = 0; k < liquid.far_side.size(); ++k) {
        hull.positions.push_back(liquid.far_side[k].position);
        hull.normals.push_back(reflect(front.normals[k], normalize(front.positions[k] - view.eye.origin)));
    }
    for (const glm::uvec3 triangle : front.triangles) {
        hull.triangles.push_back(glm::uvec3(triangle.z, triangle.y, triangle.x) +
                                 static_cast<unsigned>(front.positions.size()));
    }
    return hull;
}

void sink_beyond_table(const Scene& scene, std::span<const Pose> poses, Mesh& mesh) {
    constexpr float fall_over_run = 4;
    const float max_depth_m = 3 * scene.liquid.spacing;
    const Box bounds = render_bounds(scene);
    const float radius = length(bounds.size()) / 2;
    const auto is_in_container = [&](vec3 point) {
        for (size_t k = 0; k < poses.size(); ++k) {
            const Shape& shape = scene.bodies[k].shape;
            if (holds_liquid(shape) && local_box(shape).contains(poses[k].to_local(point))) return true;
        }
        return false;
    };
    for (size_t body = 0; body < poses.size(); ++body) {
        if (scene.bodies[body].shape.type != ShapeType::plane) continue;
        const RigidFrame table = frame_of(poses[body]);
        for (vec3& position : mesh.positions) {
            const float beyond_m = radius * beyond_table(position, bounds.centre(), radius);
            if (beyond_m > 0 && table.to_local(position).y < max_depth_m && !is_in_container(position))
                position -= table.axes[1] * min(fall_over_run * beyond_m, max_depth_m);
        }
    }
}

}  // namespace

Mesh Frame::closed_liquid_mesh(const Scene& scene) const {
    Mesh mesh = closed_mesh(liquid, view);
    if (has_table(scene)) sink_beyond_table(scene, poses, mesh);
    return mesh;
}

Pose Frame::pose_after(size_t body, float seconds) const {
    if (velocities.empty() || seconds == 0) return poses[body];
    const dvec3 turn = velocities[body].angular * seconds;
    return {poses[body].position + dvec3(velocities[body].linear * seconds),
            normalize(glm::dquat(1, turn / 2.0) * poses[body].rotation)};
}

bool is_hull(const Scene& scene, const Body& body) {
    return scene.waves && body.is_dynamic() && holds_liquid(body.shape);
}

Box render_bounds(const Scene& scene) { return scene_extent(scene).grown(4 * scene.liquid.spacing); }

Box render_bounds(const Scene& scene, std::span<const Pose> poses) {
    Box box = render_bounds(scene);
    // A body that has fallen far away must not dilute the light map's resolution.
    const Box reach = box.grown(2 * box.longest_side());
    for (size_t body = 0; body < poses.size(); ++body) {
        if (reach.contains(poses[body].position))
            box = box.joined(poses[body].to_world(local_box(scene.bodies[body].shape)));
    }
    return box;
}

}  // namespace decant
