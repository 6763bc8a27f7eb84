#include "apps/window/manipulator.hpp"

#include "sim/solids/distance.hpp"

namespace decant {
namespace {

vec3 level_forward(const View& view) { return cross(vec3(0, 1, 0), view.eye.axes[0]); }

}  // namespace

// A body inside a container takes priority, since it is visible through it.
std::optional<size_t> pick_body(const SolidSet& solids, std::span<const Pose> poses, const View& view, vec2 pixel) {
    constexpr int max_steps = 300;
    constexpr float slack_pixels = 3;
    const vec3 direction = normalize(view.unproject(pixel, 1) - view.eye.origin);
    std::vector<std::pair<float, size_t>> hits;
    for (size_t body = 0; body < poses.size(); ++body) {
        const SolidShape& shape = solids.items[body].shape;
        float along_m = 0;
        for (int step = 0; step < max_steps && along_m < 1e9F && shape.type != ShapeType::plane; ++step) {
            const vec3 local = poses[body].to_local(view.eye.origin + direction * along_m);
            const float gap_m = nearest_surface(shape, solids.on_host().data, local).distance;
            if (gap_m < along_m * slack_pixels / view.focal_pixels) {
                hits.emplace_back(along_m, body);
                break;
            }
            along_m += gap_m;
        }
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
    shift(view.eye.axes[0] * metres.x + (over_table ? level_forward(view) : vec3(0, 1, 0)) * metres.y);
}

void Manipulator::tilt(const View& view, float degrees) { turn(level_forward(view), glm::radians(degrees)); }

void Manipulator::release() {
    if (grab_) grab_->is_held = false;
}

}  // namespace decant
