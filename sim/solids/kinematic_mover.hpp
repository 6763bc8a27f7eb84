#pragma once

#include "sim/solids/contacts.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {

/// Keeps a body in the hand out of the others. It slides along fixed ones, and rests on free ones or pushes them aside.
class Guide {
public:
    /// Whatever the body holds or overlaps when it is taken is no obstacle, or it could never be lifted.
    Guide(const Scene& scene, SolidSet solids, size_t body);

    [[nodiscard]] size_t body() const { return body_; }

    /// How far the body gets on its way from one pose to the other, among bodies that stand as in `now`.
    Pose move(const SolidSet& now, const Pose& from, const Pose& to);

private:
    /// The nearest contact with one other body, with its normal pointing the way out. Its gap is `reach` if none is.
    Contact nearest_contact(const Pose& pose, size_t other, float reach);

    const Scene& scene_;
    SolidSet solids_;
    size_t body_;
    std::vector<std::vector<Record>> probes_;
    std::vector<size_t> obstacles_;
    float stride_m_;
};

}  // namespace decant
