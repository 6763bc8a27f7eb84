#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>

#include <assimp/Importer.hpp>
#include <span>

#include "sim/files/io/files.hpp"
#include "sim/files/models/import/mesh_formats.hpp"

namespace decant {
namespace {

constexpr unsigned import_steps = aiProcess_Triangulate | aiProcess_PreTransformVertices;
constexpr const char* absent_vertex = "a face names a vertex that the file lacks";

void append_triangles(const Assimp::Importer& importer, const ByteReader& file, Corners& corners) {
    const aiScene* scene = importer.GetScene();
    if (scene == nullptr) {
        std::string cause = importer.GetErrorString();
        if (cause.starts_with("No output meshes")) return;
        if (cause.find("$$$") != std::string::npos) cause = "its content is not of that kind";
        file.fail(fmt::format("it cannot be read as {}: {}", file_ending(file.source_name()), cause.substr(0, 200)));
    }
    for (const aiMesh* mesh : std::span(scene->mMeshes, scene->mNumMeshes)) {
        check_triangle_count(corners.size() / 3 + mesh->mNumFaces, file);
        for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
            for (unsigned k = 0; face.mNumIndices == 3 && k < 3; ++k) {
                if (face.mIndices[k] >= mesh->mNumVertices) file.fail(absent_vertex);
                const aiVector3D corner = mesh->mVertices[face.mIndices[k]];
                corners.emplace_back(corner.x, corner.y, corner.z);
            }
        }
    }
}

}  // namespace

Corners read_with_assimp(const ByteReader& file) {
    const std::string ending = file_ending(file.source_name());
    Assimp::Importer importer;
    if (ending.starts_with(".gl")) {
        importer.ReadFile(file.source_name(), import_steps);  // it may name others beside it
    } else {
        importer.ReadFileFromMemory(file.rest().data(), file.rest().size(), import_steps, ending.c_str() + 1);
    }
    Corners corners;
    append_triangles(importer, file, corners);
    return corners;
}

/// Assimp cuts the larger faces. It takes them only as a file, so they are written as the plainest OBJ.
Corners triangulate(const Polygons& polygons, const ByteReader& file) {
    for (const int64_t index : polygons.indices) {
        if (index < 0 || index >= std::ssize(polygons.vertices)) file.fail(absent_vertex);
        if (!std::isfinite(dot(polygons.vertices[index], vec3(0)))) file.fail("a vertex is not a finite number");
    }
    Corners corners;
    std::string larger_faces;
    size_t triangles = 0;
    for (size_t face = 0; face < polygons.face_ends.size(); ++face) {
        const size_t first = face == 0 ? 0 : polygons.face_ends[face - 1];
        const auto indices = std::span(polygons.indices).subspan(first, polygons.face_ends[face] - first);
        if (indices.size() < 3) continue;
        check_triangle_count(triangles += indices.size() - 2, file);
        if (indices.size() == 3) {
            for (const int64_t index : indices) corners.push_back(polygons.vertices[index]);
            continue;
        }
        for (const int64_t index : indices) {
            const vec3 vertex = polygons.vertices[index];
            fmt::format_to(std::back_inserter(larger_faces), "v {} {} {}\n", vertex.x, vertex.y, vertex.z);
        }
        larger_faces += 'f';
        for (size_t back = indices.size(); back > 0; --back) larger_faces += fmt::format(" -{}", back);
        larger_faces += '\n';
    }
    if (larger_faces.empty()) return corners;
    Assimp::Importer importer;
    importer.ReadFileFromMemory(larger_faces.data(), larger_faces.size(), import_steps, "obj");
    append_triangles(importer, file, corners);
    return corners;
}

}  // namespace decant
