// Damaged files can crash or hang Assimp and Draco, which would lose the window's unsaved edits or end a Python
// interpreter. So they run in a program of their own. A bare fork would not do: it keeps every lock that another thread
// holds.

#include <cstring>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/io/helper_program.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/models/import/mesh_formats.hpp"
#include "sim/files/models/import/mesh_import.hpp"
#include "sim/files/models/model_files.hpp"

namespace decant {
namespace {

std::vector<vec3> import_in_helper(const std::filesystem::path& helper, const std::string& path) {
    const std::string output = output_of(helper, {path});
    ByteReader answer(output, path);
    const bool has_header = output.size() >= sizeof(MeshReaderHeader);
    const auto header = has_header ? answer.read<MeshReaderHeader>() : MeshReaderHeader();
    if (!has_header || header.bytes != answer.rest().size())
        answer.fail("the file is damaged or cut short; export it again");
    if (header.is_error != 0) throw InputError(std::string(answer.rest()));
    std::vector<vec3> corners(header.bytes / sizeof(vec3));
    if (!corners.empty()) std::memcpy(&corners[0].x, answer.rest().data(), corners.size() * sizeof(vec3));
    return corners;
}

}  // namespace

bool is_mesh_file(const std::string& path) {
    constexpr auto endings = std::to_array<std::string_view>({".obj", ".stl", ".ply", ".gltf", ".glb", ".fbx"});
    return std::ranges::count(endings, file_ending(path)) > 0;
}

std::vector<vec3> read_triangles(const std::string& path) {
    if (!is_mesh_file(path)) throw InputError(path + ": a mesh must be an .obj, .stl, .ply, .gltf, .glb or .fbx file");
    // A program that ships the library alone has no helper, and still reads meshes.
    const auto helper = path.starts_with(bundled_prefix) ? std::nullopt : find_helper("decant-mesh-reader");
    std::vector<vec3> corners = helper ? import_in_helper(*helper, path) : import_triangles(path);
    if (corners.empty()) throw InputError(path + ": the file holds no triangles; a cloud of points is for decant mesh");
    for (const vec3 corner : corners) {
        if (!(dot(abs(corner), vec3(1)) < 1e12F)) throw InputError(path + ": a vertex is not a finite number");
    }
    return corners;
}

// Draco has already unpacked these bytes in the helper, so they do it no harm here.
ModelLook read_look(const std::string& path) {
    if (!file_ending(path).starts_with(".gl")) return {};
    std::string bytes = read_file(path, max_mesh_bytes);
    try_convert_to_utf8(bytes);
    return read_gltf_look({bytes, path});
}

}  // namespace decant
