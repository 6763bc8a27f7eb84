#include "apps/window/manipulator.hpp"

#include "sim/solids/distance.hpp"

namespace decant {
namespace {

/// Scenes are laid out along the axes, and their cameras stand a little to one side. A drag along the screen's own axis
/// would then carry a glass past its mark, in depth.
vec3 level_right(const View& view) {
    constexpr float min_cosine = 0.866F;  // 30°
    const vec3 right = view.eye.axes[0];
    for (const int axis : {0, 2}) {
        if (std::abs(right[axis]) > min_cosine) return mat3(1)[axis] * glm::sign(right[axis]);
    }
    return right;
}

vec3 level_forward(const View& view) { return cross(vec3(0, 1, 0), level_right(view)); }

/// How far a cone reaches until it touches a body. `slack` is its radius for each metre.
std::optional<float> distance_to(const SolidSet& solids, const Pose& pose, size_t body, vec3 origin, vec3 direction,
                                 float slack) {
    constexpr int max_steps = 300;
    float along_m = 0;
    for (int step = 0; step < max_steps && along_m < 1e9F; ++step) {
        const vec3 local = pose.to_local(origin + direction * along_m);
        const float gap_m = nearest_surface(solids.items[body].shape, solids.on_host().data, local).distance;
        if (gap_m < along_m * slack) return along_m;
        along_m += gap_m;
    }
    return std::nullopt;
}

}  // namespace

Plumb plumb_under(const SolidSet& solids, std::span<const Pose> poses, size_t body, float floor_y) {
    const Box& local = solids.items[body].shape.box;
    const vec3 middle = poses[body].to_world(local.centre());
    std::optional<float> drop_m;
    for (size_t other = 0; other < poses.size(); ++other) {
        // What it carries is not under it.
        if (local.contains(poses[body].to_local(poses[other].to_world(solids.items[other].shape.box.centre()))) &&
            solids.items[other].shape.type != ShapeType::plane && !solids.items[other].shape.holds_liquid)
            continue;
        constexpr float slack = 1e-3F;
        const auto found =
            other == body ? std::nullopt : distance_to(solids, poses[other], other, middle, {0, -1, 0}, slack);
        if (found) drop_m = std::min(*found, drop_m.value_or(*found));
    }
    return {middle, middle - vec3(0, drop_m.value_or(std::max(middle.y - floor_y, 0.0F)), 0),
            std::max(local.size().x, local.size().z) / 2};
}

// A body inside a container takes priority, since it is visible through it.
std::optional<size_t> pick_body(const SolidSet& solids, std::span<const Pose> poses, const View& view, vec2 pixel) {
    constexpr float slack_pixels = 3;
    const vec3 direction = normalize(view.unproject(pixel, 1) - view.eye.origin);
    std::vector<std::pair<float, size_t>> hits;
    for (size_t body = 0; body < poses.size(); ++body) {
        if (solids.items[body].shape.type == ShapeType::plane) continue;
        if (const auto along_m =
                distance_to(solids, poses[body], body, view.eye.origin, direction, slack_pixels / view.focal_pixels))
            hits.emplace_back(*along_m, body);
    }
    std::ranges::sort(hits);
    std::optional<size_t> picked;
    for (const auto& [along_m, body] : hits) {
        const SolidShape& outer = solids.items[picked.value_or(body)].shape;
        const vec3 middle = poses[body].to_world(solids.items[body].shape.box.centre());
        if (!picked || (outer.holds_liquid && outer.box.contains(poses[*picked].to_local(middle)))) picked = body;
    }
    return picked;
}

void Manipulator::grab_body(size_t body, const Pose& pose, const Shape& shape) {
    // A body that is still moving keeps its target.
    grab_ = {body, grab_ && grab_->body == body ? grab_->target : pose, ++grab_count_};
    middle_ = local_box(shape).centre();
}

void Manipulator::set_target(const Pose& target) {
    if (grab_) grab_->target = target;
}

void Manipulator::shift(vec3 metres) {
    if (grab_) grab_->target.position += metres;
}

void Manipulator::turn(vec3 axis, float radians) {
    if (!grab_) return;
    Pose& pose = grab_->target;
    const dvec3 middle = pose.to_world(middle_);
    const glm::dquat change = angleAxis(static_cast<double>(radians), dvec3(axis));
    pose = {middle + change * (pose.position - middle), normalize(change * pose.rotation)};
}

void Manipulator::move(const View& view, vec2 pixels, bool over_table) {
    if (!grab_) return;
    const vec2 metres = pixels * (std::abs(view.project(grab_->target.to_world(middle_)).z) / view.focal_pixels);
    const vec3 right = level_right(view);
    shift(right * (metres.x / dot(right, view.eye.axes[0])) +
          (over_table ? level_forward(view) : vec3(0, 1, 0)) * metres.y);
}

void Manipulator::tilt(const View& view, float degrees) { turn(level_forward(view), glm::radians(degrees)); }

void Manipulator::release() {
    if (grab_) grab_->is_held = false;
}

}  // namespace decant
