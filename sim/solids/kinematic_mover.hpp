#pragma once

#include "sim/solids/contacts.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {

/// Moves a grabbed body with collisions. It slides along fixed bodies, and rests on free ones or pushes them aside.
class KinematicMover {
public:
    /// Bodies that ride on it, or that it contains or is stuck in at the start, are ignored, or it could never be
    /// lifted.
    KinematicMover(const Scene& scene, SolidSet solids, size_t body);

    [[nodiscard]] size_t body() const { return body_; }

    /// Returns the pose that the body reaches on its way from `from` to `to`, with the other bodies as in `now`.
    Pose move(const SolidSet& now, const Pose& from, const Pose& to);

private:
    /// The nearest contact with one other body, with its normal pointing away from that. With none, its gap is `reach`.
    Contact nearest_contact(const Pose& pose, size_t other, float reach);
    /// The pose moved out of the other bodies, or none if it is wedged among them.
    std::optional<Pose> pushed_clear(Pose pose, std::span<const size_t> others);

    const Scene& scene_;
    SolidSet solids_;
    size_t body_;
    std::vector<std::vector<Sphere<>>> probes_;
    std::vector<size_t> obstacles_;
    float step_length_m_;
};

}  // namespace decant
