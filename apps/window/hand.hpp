#pragma once

#include "apps/window/live_simulation.hpp"

namespace decant {

/// Turns pointer motion into the pose that the user wants a body in. Pixels count from the lower left.
class Hand {
public:
    explicit Hand(const Scene& scene);

    /// The body that is seen at `pixel`. Planes are never picked.
    [[nodiscard]] std::optional<size_t> pick(const View& view, vec2 pixel, std::span<const Pose> poses) const;

    /// The body that was last in hand, or else the first one that holds liquid.
    [[nodiscard]] std::optional<size_t> favourite() const;

    void take(size_t body, const Pose& pose);
    /// Across the screen; or over the table, where up the screen is away from the eye.
    void move(const View& view, vec2 pixels, bool over_table);
    /// Clockwise as the eye sees it, about the body's middle.
    void tilt(const View& view, float degrees);
    void let_go();
    void forget() { grasp_.reset(); }

    [[nodiscard]] std::optional<Grasp> grasp() const;

private:
    const Scene& scene_;
    SolidSet solids_;
    std::optional<Grasp> grasp_;
    std::vector<vec3> outline_;  ///< of the body in hand, in its own frame
};

}  // namespace decant
