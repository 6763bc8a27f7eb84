#include "sim/files/models/import/mesh_import.hpp"

#include <fmt/format.h>

#include <map>

#include "sim/files/io/files.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/models/import/mesh_formats.hpp"
#include "sim/files/models/model_files.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& bundled_model_files();

void check_triangle_count(size_t triangles, const ByteReader& file) {
    constexpr size_t max_triangles = 5'000'000;
    if (triangles > max_triangles)
        file.fail(fmt::format("its triangles are over the limit of {}; decimate the model", max_triangles));
}

std::vector<vec3> parse_triangles(std::string bytes, const std::string& path) {
    static const std::map<std::string, Corners (*)(const ByteReader&)> readers = {
        {".obj", read_obj_mesh},   {".stl", read_stl_mesh},  {".ply", read_ply_mesh},
        {".gltf", read_gltf_mesh}, {".glb", read_gltf_mesh}, {".fbx", read_with_assimp}};
    try_convert_to_utf8(bytes);  // a binary file stays as it is
    const ByteReader file(bytes, path);
    if (bytes.empty()) file.fail("the file is empty");
    if (bytes.starts_with("version https://git-lfs")) file.fail("it is only a Git LFS pointer; run git lfs pull");
    return readers.at(file_ending(path))(file);
}

std::vector<vec3> import_triangles(const std::string& path) {
    if (!path.starts_with(bundled_prefix)) return parse_triangles(read_file(path, max_mesh_bytes), path);
    const auto found = bundled_model_files().find(path.substr(bundled_prefix.size()));
    if (found == bundled_model_files().end()) throw InputError(path + ": no such model is built in");
    return parse_triangles(std::string(found->second), path);
}

}  // namespace decant
