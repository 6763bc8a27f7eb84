#pragma once
// Between the public header's plain types and the engine's.

#include <decant/decant.hpp>

#include "sim/core/mesh.hpp"

namespace decant {

inline Vector3 to_public(vec3 vector) { return {vector.x, vector.y, vector.z}; }

/// Throws an InputError that names `what`, unless the vector is finite.
inline dvec3 checked_vector(const Vector3& vector, const std::string& what) {
    const dvec3 whole(vector[0], vector[1], vector[2]);
    if (!std::isfinite(length(whole))) throw InputError(what + " must be finite");
    return whole;
}

TriangleMesh to_public(const Mesh& mesh);

}  // namespace decant
