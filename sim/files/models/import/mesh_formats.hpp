#pragma once
// One reader for each mesh format. Each gives three corners for each triangle, or throws InputError.

#include <vector>

#include "sim/core/math.hpp"
#include "sim/files/io/bytes.hpp"

namespace decant {

using Corners = std::vector<vec3>;

/// Faces with any number of corners.
struct Polygons {
    std::vector<vec3> vertices;
    std::vector<int64_t> indices;  ///< of the faces' vertices, one face after another
    std::vector<size_t> face_ends;

    /// One that is out of range stays so.
    void add_index(double index) {
        indices.push_back(index >= 0 && index <= UINT32_MAX ? static_cast<int64_t>(index) : -1);
    }
    void end_face() { face_ends.push_back(indices.size()); }
};

inline constexpr size_t max_mesh_bytes = size_t{1} << 30U;

/// Throws if there are more triangles than a model may have.
void check_triangle_count(size_t triangles, const ByteReader& file);

/// Faces may be concave. Points and lines are dropped.
Corners triangulate(const Polygons& polygons, const ByteReader& file);

Corners read_obj_mesh(const ByteReader& file);
Corners read_ply_mesh(const ByteReader& file);
Corners read_stl_mesh(const ByteReader& file);
Corners read_gltf_mesh(const ByteReader& file);

/// A glTF file that needs no other beside it.
std::string gltf_with_buffers_inside(const ByteReader& file);

/// FBX and glTF 1. A damaged file may crash or hang Assimp.
Corners read_with_assimp(const ByteReader& file);

}  // namespace decant
