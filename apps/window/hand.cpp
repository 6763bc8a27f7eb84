#include "apps/window/hand.hpp"

#include "sim/solids/distance.hpp"

namespace decant {
namespace {

vec3 level_forward(const View& view) { return cross(vec3(0, 1, 0), view.eye.axes[0]); }

}  // namespace

Hand::Hand(const Scene& scene) : scene_(scene), solids_(scene.bodies) {}

std::optional<size_t> Hand::pick(const View& view, vec2 pixel, std::span<const Pose> poses) const {
    constexpr int max_strides = 300;
    constexpr float slack_pixels = 3;
    const vec3 direction = normalize(view.unproject(pixel, 1) - view.eye.origin);
    std::optional<size_t> picked;
    float nearest_m = 1e9F;
    for (size_t body = 0; body < poses.size(); ++body) {
        const SolidShape& shape = solids_.items[body].shape;
        float along_m = 0;
        for (int stride = 0; stride < max_strides && along_m < nearest_m && shape.type != ShapeType::plane; ++stride) {
            const vec3 local = poses[body].to_local(view.eye.origin + direction * along_m);
            const float gap_m = nearest_surface(shape, solids_.strokes.data(), local).distance;
            if (gap_m < along_m * slack_pixels / view.focal_pixels) {
                picked = body;
                nearest_m = along_m;
            }
            along_m += std::abs(gap_m);
        }
    }
    return picked;
}

std::optional<size_t> Hand::favourite() const {
    if (grasp_) return grasp_->body;
    const auto filled = std::ranges::find_if(scene_.bodies, [](const Body& body) { return body.fill > 0; });
    return filled == scene_.bodies.end() ? std::nullopt : std::optional<size_t>(filled - scene_.bodies.begin());
}

void Hand::take(size_t body, const Pose& pose) {
    // A body that is still on its way to the hand keeps its goal.
    const bool is_same = grasp_ && grasp_->body == body && scene_.bodies[body].density == 0;
    grasp_ = {body, is_same ? grasp()->target : pose};
    outline_ = shape_mesh(scene_.bodies[body].shape).positions;
}

void Hand::move(const View& view, vec2 pixels, bool over_table) {
    if (!grasp_) return;
    const vec2 metres = pixels * (std::abs(view.project(grasp_->target.position).z) / view.focal_pixels);
    grasp_->target.position +=
        view.eye.axes[0] * metres.x + (over_table ? level_forward(view) : vec3(0, 1, 0)) * metres.y;
}

void Hand::tilt(const View& view, float degrees) {
    if (!grasp_) return;
    Pose& pose = grasp_->target;
    const dvec3 middle = pose.to_world(solids_.items[grasp_->body].shape.box.centre());
    const glm::dquat turn = angleAxis(glm::radians<double>(degrees), dvec3(level_forward(view)));
    pose = {middle + turn * (pose.position - middle), normalize(turn * pose.rotation)};
}

void Hand::let_go() {
    if (grasp_) grasp_->is_held = false;
}

/// The body stays on top of every plane, wherever the pointer has gone.
std::optional<Grasp> Hand::grasp() const {
    std::optional<Grasp> grasp = grasp_;
    for (const Solid& solid : solids_.items) {
        if (!grasp || solid.shape.type != ShapeType::plane) continue;
        float lowest_m = 0;
        for (const vec3 point : outline_)
            lowest_m = std::min(lowest_m, solid.start.to_local(grasp->target.to_world(point)).y);
        grasp->target.position -= solid.start.axes[1] * lowest_m;
    }
    return grasp;
}

}  // namespace decant
