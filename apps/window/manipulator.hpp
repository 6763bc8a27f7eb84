#pragma once

#include "apps/window/simulation_input.hpp"

namespace decant {

/// The body that is seen at `pixel`, which counts from the lower left. Planes are never picked.
std::optional<size_t> pick_body(const SolidSet& solids, std::span<const Pose> poses, const View& view, vec2 pixel);

/// Turns the pointer's motion into the pose that the user wants a body in.
class Hand {
public:
    void take(size_t body, const Pose& pose, const Shape& shape);
    void shift(vec3 metres);
    /// About the body's middle, and right-handed about `axis`.
    void turn(vec3 axis, float radians);
    /// Across the screen; or over the table, where up the screen is away from the eye.
    void move(const View& view, vec2 pixels, bool over_table);
    /// Clockwise as the eye sees it.
    void tilt(const View& view, float degrees);
    void let_go();
    void forget() { grasp_.reset(); }

    [[nodiscard]] const std::optional<Grasp>& grasp() const { return grasp_; }

private:
    std::optional<Grasp> grasp_;
    long grasps_ = 0;
    vec3 middle_{0};
};

}  // namespace decant
