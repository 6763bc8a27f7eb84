#pragma once

#include "sim/files/models/model.hpp"

namespace decant {

/// The integrals of 1, x and x xᵀ over a solid.
struct VolumeMoments {
    double volume = 0;
    dvec3 first{0};
    glm::dmat3 second{0};
};

/// Of the solid that the model's triangles enclose, however thin its walls are and wherever its parts overlap. An open
/// surface encloses none, so it gives those of the solid that the liquid meets.
VolumeMoments moments_of(const Model& model);

}  // namespace decant
