#pragma once

#include <span>
#include <vector>

#include "sim/scene/geometry.hpp"
#include "sim/solids/solid.hpp"

namespace decant {

/// The solids of a scene in host memory, in the order of its bodies.
struct SolidSet {
    std::vector<Solid> items;
    std::vector<ProfileSegment> segments;
    /// The distance fields of all models, concatenated. They never change, so a device copies them only once.
    std::shared_ptr<const std::vector<float>> distances = std::make_shared<std::vector<float>>();

    SolidSet() = default;
    /// At rest, in their poses at time 0.
    explicit SolidSet(std::span<const Body> bodies);

    [[nodiscard]] Solids on_host() const {
        return {items.data(), static_cast<int>(items.size()), {segments.data(), distances->data()}};
    }
};

RigidFrame frame_of(const Pose& pose);

/// A lathe's profile moved `distance` into the wall, with mitred corners.
std::vector<vec2> offset_profile(std::span<const vec2> profile, float distance);

/// The stem and foot of a lathe that has them.
struct Stem {
    explicit Stem(const Shape& lathe);

    float radius;
    float foot_thickness;
    float bottom;
    float top;
};

}  // namespace decant
