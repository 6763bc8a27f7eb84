#include "surface/io/mesh_files.hpp"

#include <fmt/format.h>

#include <map>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"
#include "sim/state/vtk_writer.hpp"
#include "surface/io/gltf.hpp"

namespace decant {
namespace {

std::string as_ply(const Mesh& mesh) {
    const bool moves = !mesh.velocities.empty();
    std::string bytes = fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", mesh.positions.size());
    for (const char* name : {"x", "y", "z", "nx", "ny", "nz"}) bytes += fmt::format("property float {}\n", name);
    if (moves) bytes += "property float vx\nproperty float vy\nproperty float vz\n";
    for (const VertexData& data : mesh.vertex_data) bytes += fmt::format("property float {}\n", data.name);
    bytes +=
        fmt::format("element face {}\nproperty list uchar int vertex_indices\nend_header\n", mesh.triangles.size());
    // Appending each number would take as long as extracting the triangles.
    size_t end = bytes.size();
    bytes.resize(end +
                 mesh.positions.size() * ((moves ? 3 : 2) * sizeof(vec3) + mesh.vertex_data.size() * sizeof(float)) +
                 mesh.triangles.size() * (1 + sizeof(glm::uvec3)));
    char* const out = bytes.data();
    const auto put = [&](const auto& value) {
        std::memcpy(out + end, &value, sizeof value);
        end += sizeof value;
    };
    for (size_t k = 0; k < mesh.positions.size(); ++k) {
        put(mesh.positions[k]);
        put(mesh.normals[k]);
        if (moves) put(mesh.velocities[k]);
        for (const VertexData& data : mesh.vertex_data) put(data.values[k]);
    }
    for (const glm::uvec3 triangle : mesh.triangles) {
        put(uint8_t{3});
        put(triangle);
    }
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
    for (const VertexData& data : mesh.vertex_data) file.add_scalars(data.name, data.values);
    return file.bytes();
}

template <bool AsBinary>
std::string as_gltf(const Mesh& mesh) {
    GltfBuilder gltf;
    gltf.add_node("liquid", mesh);
    return AsBinary ? std::move(gltf).encode_glb() : gltf.encode_json();
}

using Encoder = std::string (*)(const Mesh&);

Encoder encoder_for(const std::filesystem::path& path) {
    const std::map<std::string, Encoder> encoders = {{".ply", as_ply},          {".obj", as_obj},
                                                     {".stl", as_stl},          {".vtk", as_vtk},
                                                     {".gltf", as_gltf<false>}, {".glb", as_gltf<true>}};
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
