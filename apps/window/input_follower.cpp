#include "apps/window/input_follower.hpp"

namespace decant {
namespace {

double smoothing_factor(double seconds) {
    constexpr double lag_seconds = 0.07;
    return 1 - std::exp(-seconds / lag_seconds);
}

Pose interpolate(const Pose& from, const Pose& to, double fraction) {
    return {mix(from.position, to.position, fraction), normalize(slerp(from.rotation, to.rotation, fraction))};
}

}  // namespace

void InputFollower::move_body(Simulation& simulation, const std::optional<Grab>& grab, double seconds) {
    const bool holds = grab && grab->number != settled_grab_;
    if (mover_ && (!holds || mover_->body() != grab->body)) {
        simulation.release_body(mover_->body());
        mover_.reset();
    }
    if (!holds) return;
    const Scene& scene = simulation.scene();
    const Pose from = simulation.poses()[grab->body];
    if (!mover_) {
        mover_.emplace(scene, simulation.solids(), grab->body);
        pose_ = from;
    }
    const double fraction = smoothing_factor(seconds);
    pose_ = interpolate(pose_, grab->target, fraction);

    const Box box = local_box(scene.bodies[grab->body].shape);
    const auto is_within = [&](const Pose& a, const Pose& b, double sizes) {
        const glm::dquat turn = a.rotation * conjugate(b.rotation);
        return distance(a.position, b.position) / box.longest_side() + length(dvec3(turn.x, turn.y, turn.z)) < sizes;
    };
    const Pose wanted = interpolate(from, pose_, fraction);
    // In body sizes plus radians. A body this close to its target stays still, so that the liquid can settle.
    constexpr double rest_tolerance = 1e-5;
    const Pose to =
        is_within(from, wanted, rest_tolerance * fraction) ? from : mover_->move(simulation.solids(), from, wanted);
    simulation.move_body(grab->body, to, simulation.time() + seconds);
    // A free body is released earlier, since it falls anyway.
    const double close = scene.bodies[grab->body].is_dynamic() ? 0.1 : 0.004;
    if (!grab->is_held && is_within(pose_, grab->target, close) && is_within(from, to, close * fraction)) {
        settled_grab_ = grab->number;
    }
}

void InputFollower::stir(Simulation& simulation, const std::optional<Stirrer>& target, double seconds) {
    if (!target) {
        stirrer_position_.reset();
        return;
    }
    Stirrer stirrer = *target;
    stirrer.point = stirrer_position_.value_or(target->point);
    stirrer.velocity = (target->point - stirrer.point) * static_cast<float>(smoothing_factor(seconds) / seconds);
    // The limit is about the speed of a fall through the stirrer's width. Any faster only throws the liquid out.
    const float fastest = 2 * std::sqrt(std::max(length(simulation.scene().gravity), 1.0F) * stirrer.radius);
    stirrer.velocity *= fastest / std::max(length(stirrer.velocity), fastest);
    stirrer_position_ = stirrer.point + stirrer.velocity * static_cast<float>(seconds);
    simulation.stir(stirrer);
}

}  // namespace decant
