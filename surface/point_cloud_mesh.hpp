#pragma once

#include "sim/files/particles/particle_files.hpp"
#include "surface/builder.hpp"

namespace decant {

// The least and the most that a user may ask for.
inline constexpr glm::dvec2 meshing_radii_m(1e-9, 1e6);
inline constexpr glm::dvec2 meshing_cell_sizes(0.2, 1);
inline constexpr glm::dvec2 meshing_smoothing_rounds(0, 1000);

/// The surface around any solver's particles, however far they are from the origin.
Mesh point_cloud_mesh(const PointCloud& cloud, float spacing, const SurfaceSettings& settings, SurfaceBuilder& builder);

}  // namespace decant
