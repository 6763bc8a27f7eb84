#include "surface/io/mesh_files.hpp"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "sim/io/base64.hpp"
#include "sim/io/bytes.hpp"
#include "sim/io/files.hpp"
#include "sim/io/vtk_writer.hpp"

namespace decant {
namespace {

using nlohmann::json;

std::string as_ply(const Mesh& mesh) {
    const bool moves = !mesh.velocities.empty();
    std::string bytes = fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", mesh.positions.size());
    for (const char* name : {"x", "y", "z", "nx", "ny", "nz"}) bytes += fmt::format("property float {}\n", name);
    if (moves) bytes += "property float vx\nproperty float vy\nproperty float vz\n";
    bytes +=
        fmt::format("element face {}\nproperty list uchar int vertex_indices\nend_header\n", mesh.triangles.size());
    for (size_t k = 0; k < mesh.positions.size(); ++k) {
        append_bytes(bytes, mesh.positions[k]);
        append_bytes(bytes, mesh.normals[k]);
        if (moves) append_bytes(bytes, mesh.velocities[k]);
    }
    for (const glm::uvec3 triangle : mesh.triangles) append_bytes(bytes += '\3', triangle);
    return bytes;
}

std::string as_obj(const Mesh& mesh) {
    std::string text = "o liquid\n";
    const auto out = std::back_inserter(text);
    for (const vec3 p : mesh.positions) fmt::format_to(out, "v {} {} {}\n", p.x, p.y, p.z);
    for (const vec3 n : mesh.normals) fmt::format_to(out, "vn {:.5f} {:.5f} {:.5f}\n", n.x, n.y, n.z);
    for (const glm::uvec3 t : mesh.triangles)
        fmt::format_to(out, "f {0}//{0} {1}//{1} {2}//{2}\n", t.x + 1, t.y + 1, t.z + 1);
    return text;
}

std::string as_stl(const Mesh& mesh) {
    std::string bytes = fmt::format("{:80}", "Decant liquid surface, in metres");
    append_bytes(bytes, static_cast<uint32_t>(mesh.triangles.size()));
    for (const glm::uvec3 triangle : mesh.triangles) {
        const mat3 corners(mesh.positions[triangle.x], mesh.positions[triangle.y], mesh.positions[triangle.z]);
        append_bytes(bytes, direction_or(cross(corners[1] - corners[0], corners[2] - corners[0]), vec3(0)));
        append_bytes(bytes, corners);
        append_bytes(bytes, uint16_t{0});
    }
    return bytes;
}

std::string as_vtk(const Mesh& mesh) {
    VtkWriter file("Decant liquid surface", mesh.positions);
    file.add_cells({reinterpret_cast<const uint32_t*>(mesh.triangles.data()), 3 * mesh.triangles.size()}, 3);
    file.add_vectors("normals", mesh.normals);
    if (!mesh.velocities.empty()) file.add_vectors("velocity", mesh.velocities);
    return file.bytes();
}

/// The glTF document, with its arrays appended to `buffer`. The format allows no empty mesh, so none is listed then.
json gltf_document(const Mesh& mesh, std::string& buffer) {
    json document = {{"asset", {{"version", "2.0"}, {"generator", "Decant"}}}, {"scene", 0}};
    document["scenes"][0]["nodes"] = json::array({0});
    document["nodes"][0]["name"] = "liquid";
    if (mesh.triangles.empty()) return document;
    const auto add_array = [&](const auto& items, bool is_indices) {
        constexpr int unsigned_int = 5125;
        constexpr int single_float = 5126;
        const size_t index = document["accessors"].size();
        const size_t bytes = std::span(items).size_bytes();
        document["bufferViews"].push_back({{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", bytes}});
        document["accessors"].push_back({{"bufferView", index},
                                         {"componentType", is_indices ? unsigned_int : single_float},
                                         {"type", is_indices ? "SCALAR" : "VEC3"},
                                         {"count", items.size() * (is_indices ? 3 : 1)}});
        buffer.append(reinterpret_cast<const char*>(items.data()), bytes);
        return index;
    };
    json primitive;
    primitive["attributes"]["POSITION"] = add_array(mesh.positions, false);
    primitive["attributes"]["NORMAL"] = add_array(mesh.normals, false);
    if (!mesh.velocities.empty()) primitive["attributes"]["_VELOCITY"] = add_array(mesh.velocities, false);
    primitive["indices"] = add_array(mesh.triangles, true);
    Box box = Box::empty();
    for (const vec3 position : mesh.positions) box = box.joined({position, position});
    document["accessors"][0]["min"] = {box.min.x, box.min.y, box.min.z};
    document["accessors"][0]["max"] = {box.max.x, box.max.y, box.max.z};
    document["meshes"][0]["primitives"][0] = primitive;
    document["nodes"][0]["mesh"] = 0;
    document["buffers"][0]["byteLength"] = buffer.size();
    return document;
}

std::string as_gltf(const Mesh& mesh) {
    std::string buffer;
    json document = gltf_document(mesh, buffer);
    if (!buffer.empty()) document["buffers"][0]["uri"] = "data:application/octet-stream;base64," + to_base64(buffer);
    return document.dump();
}

std::string as_glb(const Mesh& mesh) {
    std::string buffer;
    std::string text = gltf_document(mesh, buffer).dump();
    text.resize((text.size() + 3) / 4 * 4, ' ');
    std::string bytes = "glTF";
    append_bytes(bytes, uint32_t{2});
    append_bytes(bytes, static_cast<uint32_t>(20 + text.size() + (buffer.empty() ? 0 : 8 + buffer.size())));
    append_bytes(bytes, static_cast<uint32_t>(text.size()));
    bytes += "JSON" + text;
    if (buffer.empty()) return bytes;
    append_bytes(bytes, static_cast<uint32_t>(buffer.size()));
    return bytes.append("BIN\0", 4) + buffer;
}

using Encoder = std::string (*)(const Mesh&);

Encoder encoder_for(const std::filesystem::path& path) {
    const std::map<std::string, Encoder> encoders = {{".ply", as_ply}, {".obj", as_obj},   {".stl", as_stl},
                                                     {".vtk", as_vtk}, {".gltf", as_gltf}, {".glb", as_glb}};
    const auto found = encoders.find(file_ending(path));
    if (found == encoders.end()) {
        throw InputError(path.string() +
                         ": unknown mesh format; end the name in .ply, .obj, .stl, .vtk, .gltf or .glb");
    }
    return found->second;
}

}  // namespace

void require_mesh_format(const std::filesystem::path& path) { encoder_for(path); }

void write_mesh(const std::filesystem::path& path, const Mesh& mesh) { write_file(path, encoder_for(path)(mesh)); }

}  // namespace decant
