#pragma once
// One reader for each mesh format. Each gives three corners for each triangle, or throws InputError.

#include <vector>

#include "sim/core/math.hpp"
#include "sim/files/io/bytes.hpp"
#include "sim/files/models/look.hpp"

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

/// Its corners are those of read_gltf_mesh(). What cannot be read is listed in it, and throws nothing.
ModelLook read_gltf_look(const ByteReader& file);

/// A glTF file that needs no other beside it for its shape, or with its images for its look.
std::string gltf_with_files_inside(const ByteReader& file, bool takes_images);

/// FBX and glTF 1. A damaged file may crash or hang Assimp.
Corners read_with_assimp(const ByteReader& file);

}  // namespace decant
