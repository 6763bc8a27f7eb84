#include "render/scene/frame.hpp"

#include "render/optics/optics.hpp"
#include "sim/scene/appearance.hpp"

namespace decant {

Pose Frame::pose_after(size_t body, float seconds) const {
    if (velocities.empty() || seconds == 0) return poses[body];
    const dvec3 turn = velocities[body].angular * seconds;
    return {poses[body].position + dvec3(velocities[body].linear * seconds),
            normalize(glm::dquat(1, turn / 2.0) * poses[body].rotation)};
}

bool is_hull(const Scene& scene, const Body& body) {
    return scene.waves && body.is_dynamic() && holds_liquid(body.shape);
}

vec3 absorption_of(const Scene& scene, const Body& body) {
    const Appearance appearance = appearance_of(body);
    if (appearance.absorption_per_m) return *appearance.absorption_per_m;
    // Ice has none of the green of glass, which a scene of no end leaves out.
    const float radius_m = body.material == Material::ice ? huge : length(render_bounds(scene).size()) / 2;
    return glass_absorption_per_m(appearance.colour, radius_m);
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
