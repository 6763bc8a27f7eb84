#include "sim/models/mesh_import.hpp"

#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>

#include <assimp/Importer.hpp>
#include <map>
#include <span>
#include <sstream>

#include "sim/io/bytes.hpp"
#include "sim/io/files.hpp"
#include "sim/io/text_encoding.hpp"
#include "sim/models/model_files.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& bundled_model_files();

namespace {

constexpr size_t max_mesh_bytes = size_t{1} << 30U;
constexpr size_t max_triangles = 5'000'000;

std::string too_many(size_t triangles) {
    return fmt::format("{} triangles are over the limit of {}; decimate the model", triangles, max_triangles);
}

std::string mesh_bytes(const std::string& path) {
    if (!path.starts_with(bundled_prefix)) {
        std::string bytes = read_file(path, max_mesh_bytes);
        const bool has_mark = bytes.starts_with("\xef\xbb\xbf") || bytes.starts_with("\xff\xfe");
        return has_mark || file_ending(path) == ".obj" ? to_utf8(std::move(bytes), path) : bytes;
    }
    const auto found = bundled_model_files().find(path.substr(bundled_prefix.size()));
    if (found == bundled_model_files().end()) throw InputError(path + ": no such model is built in");
    return std::string(found->second);
}

/// Assimp allocates for the counts in a header without checking them.
void check_counts(const std::string& path, const std::string& bytes) {
    constexpr size_t stl_header_bytes = 84;
    constexpr size_t stl_triangle_bytes = 50;
    if (file_ending(path) == ".stl" && bytes.size() >= stl_header_bytes) {
        const size_t count = ByteReader(std::string_view(bytes).substr(80), path).read<uint32_t>();
        if (count > max_triangles && stl_header_bytes + count * stl_triangle_bytes == bytes.size()) {
            throw InputError(path + ": " + too_many(count));
        }
    }
    if (file_ending(path) != ".ply") return;
    const size_t header_end = bytes.find("end_header");
    if (header_end == std::string::npos) throw InputError(path + ": the PLY header has no end");
    std::istringstream header(bytes.substr(0, header_end));
    for (std::string word, name; header >> word;) {
        size_t count = 0;
        if (word != "element" || !(header >> name >> count)) continue;
        if (name == "face" && count > max_triangles) throw InputError(path + ": " + too_many(count));
        if (count > bytes.size() - header_end) {
            throw InputError(fmt::format("{}: the file is cut short; its header promises {} of {}", path, count, name));
        }
    }
}

}  // namespace

std::vector<vec3> import_triangles(const std::string& path) {
    const std::string bytes = mesh_bytes(path);
    const ByteReader file(bytes, path);
    if (bytes.empty()) file.fail("the file is empty");
    check_counts(path, bytes);
    constexpr unsigned steps = aiProcess_Triangulate | aiProcess_PreTransformVertices;
    const std::string ending = file_ending(path);
    Assimp::Importer importer;
    // A glTF file may name others beside it.
    const aiScene* scene = ending.starts_with(".gl")
                               ? importer.ReadFile(path, steps)
                               : importer.ReadFileFromMemory(bytes.data(), bytes.size(), steps, ending.c_str() + 1);
    if (scene == nullptr) {
        std::string cause = importer.GetErrorString();
        if (cause.starts_with("No output meshes")) return {};
        if (cause.find("$$$") != std::string::npos) cause = "its content is not of that kind";
        file.fail(fmt::format("it cannot be read as {}: {}", ending, cause.substr(0, 200)));
    }
    const std::span meshes(scene->mMeshes, scene->mNumMeshes);
    size_t faces = 0;
    for (const aiMesh* mesh : meshes) faces += mesh->mNumFaces;
    if (faces > max_triangles) file.fail(too_many(faces));
    std::vector<vec3> corners;
    for (const aiMesh* mesh : meshes) {
        for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
            for (unsigned k = 0; face.mNumIndices == 3 && k < 3; ++k) {
                if (face.mIndices[k] >= mesh->mNumVertices) file.fail("a face names a vertex that the file lacks");
                const aiVector3D corner = mesh->mVertices[face.mIndices[k]];
                corners.emplace_back(corner.x, corner.y, corner.z);
            }
        }
    }
    return corners;
}

}  // namespace decant
