#pragma once

#include "render/optics/optics.hpp"
#include "sim/scene/appearance.hpp"

namespace decant {

/// The body must have a label.
LabelPlace label_place_of(const Body& body);

/// A point on a body's mesh, in the body's axes.
struct PointOnBody {
    vec3 point;   ///< from the middle of its box
    vec3 normal;  ///< out of the solid
    int triangle;
    vec2 weights;  ///< of the triangle's second and third corners
    bool is_seen_from_inside;
};

/// The coats of one body. raster/common/coated.glsl does the same in shaders.
class Coats {
public:
    /// The body must outlive it.
    explicit Coats(const Body& body);

    [[nodiscard]] bool is_empty() const { return look_ == nullptr && label_ == nullptr; }
    [[nodiscard]] Finish over(Finish base, const PointOnBody& at) const;

private:
    const ModelLook* look_;
    const ColourPicture* label_;
    LabelPlace label_place_{};
};

}  // namespace decant
