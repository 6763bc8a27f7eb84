#include "render/scene/frame.hpp"

namespace decant {

Mesh Frame::closed_liquid_mesh() const {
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

Pose Frame::pose_after(size_t body, float seconds) const {
    if (velocities.empty() || seconds == 0) return poses[body];
    const dvec3 turn = velocities[body].angular * seconds;
    return {poses[body].position + dvec3(velocities[body].linear * seconds),
            normalize(glm::dquat(1, turn / 2.0) * poses[body].rotation)};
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
