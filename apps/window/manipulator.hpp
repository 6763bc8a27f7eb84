#pragma once

#include "apps/window/simulation_input.hpp"

namespace decant {

/// The body that is seen at `pixel`, which counts from the lower left. Planes are never picked.
std::optional<size_t> pick_body(const SolidSet& solids, std::span<const Pose> poses, const View& view, vec2 pixel);

/// A line straight down from a body's middle to what lies under it.
struct Plumb {
    vec3 top;
    vec3 foot;
    float radius_m;  ///< of the body, as seen from above
};

/// It ends at `floor_y` if it meets nothing.
Plumb plumb_under(const SolidSet& solids, std::span<const Pose> poses, size_t body, float floor_y);

/// Turns the pointer's motion into a target pose for the grabbed body.
class Manipulator {
public:
    void grab_body(size_t body, const Pose& pose, const Shape& shape);
    void set_target(const Pose& target);
    void shift(vec3 metres);
    /// About the body's middle, and right-handed about `axis`.
    void turn(vec3 axis, float radians);
    /// Moves it across the screen, or with `over_table` in the horizontal plane.
    void move(const View& view, vec2 pixels, bool over_table);
    /// Clockwise as the eye sees it.
    void tilt(const View& view, float degrees);
    void release();
    void clear() { grab_.reset(); }

    [[nodiscard]] const std::optional<Grab>& grab() const { return grab_; }

private:
    std::optional<Grab> grab_;
    long grab_count_ = 0;
    vec3 middle_{0};
};

}  // namespace decant
