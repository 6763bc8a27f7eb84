#include "apps/window/input_follower.hpp"

namespace decant {
namespace {

double catch_up_share(double seconds) {
    constexpr double lag_seconds = 0.07;
    return 1 - std::exp(-seconds / lag_seconds);
}

Pose eased(const Pose& from, const Pose& to, double share) {
    return {mix(from.position, to.position, share), normalize(slerp(from.rotation, to.rotation, share))};
}

}  // namespace

void Wrist::carry(Simulation& simulation, const std::optional<Grasp>& grasp, double seconds) {
    const bool holds = grasp && grasp->number != settled_grasp_;
    if (guide_ && (!holds || guide_->body() != grasp->body)) {
        simulation.release_body(guide_->body());
        guide_.reset();
    }
    if (!holds) return;
    const Scene& scene = simulation.scene();
    const Pose from = simulation.poses()[grasp->body];
    if (!guide_) {
        guide_.emplace(scene, simulation.solids(), grasp->body);
        pose_ = from;
    }
    const double share = catch_up_share(seconds);
    pose_ = eased(pose_, grasp->target, share);

    const Box box = local_box(scene.bodies[grasp->body].shape);
    const auto is_within = [&](const Pose& a, const Pose& b, double sizes) {
        const glm::dquat turn = a.rotation * conjugate(b.rotation);
        return distance(a.position, b.position) / box.longest_side() + length(dvec3(turn.x, turn.y, turn.z)) < sizes;
    };
    const Pose wanted = eased(from, pose_, share);
    const Pose to = is_within(from, wanted, 1e-5 * share) ? from : guide_->move(simulation.solids(), from, wanted);
    simulation.move_body(grasp->body, to, simulation.time() + seconds);
    // A body that will fall is dropped sooner.
    const double close = scene.bodies[grasp->body].density > 0 ? 0.1 : 0.004;
    if (!grasp->is_held && is_within(pose_, grasp->target, close) && is_within(from, to, close * share)) {
        settled_grasp_ = grasp->number;
    }
}

void Wrist::stir(Simulation& simulation, const std::optional<Stirrer>& finger, double seconds) {
    if (!finger) {
        fingertip_.reset();
        return;
    }
    Stirrer stirrer = *finger;
    stirrer.point = fingertip_.value_or(finger->point);
    stirrer.velocity = (finger->point - stirrer.point) * static_cast<float>(catch_up_share(seconds) / seconds);
    // Faster than a fall through its own width, it would only throw the liquid out.
    const float fastest = 2 * std::sqrt(std::max(length(simulation.scene().gravity), 1.0F) * stirrer.radius);
    stirrer.velocity *= fastest / std::max(length(stirrer.velocity), fastest);
    fingertip_ = stirrer.point + stirrer.velocity * static_cast<float>(seconds);
    simulation.stir(stirrer);
}

}  // namespace decant
