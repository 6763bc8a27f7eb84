#pragma once
// Between the public header's plain types and the engine's.

#include <decant/decant.hpp>

#include "sim/core/mesh.hpp"
#include "sim/scene/geometry.hpp"

namespace decant {

inline Vector3 to_public(vec3 vector) { return {vector.x, vector.y, vector.z}; }

/// Throws an InputError that names `what`, unless the vector is finite.
inline dvec3 checked_vector(const Vector3& vector, const std::string& what) {
    const dvec3 whole(vector[0], vector[1], vector[2]);
    if (!std::isfinite(length(whole))) throw InputError(what + " must be finite");
    return whole;
}

/// These throw InputError for a pose that is not finite, a quaternion that is not of length 1, or a negative time.
Pose checked_pose(const Vector3& position, const Vector3& rotation);
Pose checked_pose(const Vector3& position, const Quaternion& orientation);
double checked_seconds(double seconds);

TriangleMesh to_public(const Mesh& mesh);

}  // namespace decant
