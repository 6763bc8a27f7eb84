#include "surface/io/gltf.hpp"

#include "sim/io/bytes.hpp"

namespace decant {

size_t Gltf::add_array(std::span<const std::byte> bytes, int component_type, size_t width) {
    const size_t index = document["accessors"].size();
    document["bufferViews"].push_back({{"buffer", 0}, {"byteOffset", array_bytes_}, {"byteLength", bytes.size()}});
    document["accessors"].push_back({{"bufferView", index},
                                     {"componentType", component_type},
                                     {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)},
                                     {"count", bytes.size() / (4 * width)}});
    arrays_.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
    array_bytes_ += bytes.size();
    return index;
}

size_t Gltf::add_floats(std::span<const float> values, size_t width) {
    constexpr int single_float = 5126;
    const size_t index = add_array(std::as_bytes(values), single_float, width);
    std::vector<float> least(values.begin(), values.begin() + static_cast<ptrdiff_t>(width));
    std::vector<float> most = least;
    for (size_t k = 0; k < values.size(); ++k) {
        least[k % width] = std::min(least[k % width], values[k]);
        most[k % width] = std::max(most[k % width], values[k]);
    }
    document["accessors"][index].update({{"min", least}, {"max", most}});
    return index;
}

size_t Gltf::add_node(const std::string& name, const Mesh& mesh, std::optional<size_t> material,
                      std::optional<size_t> parent) {
    constexpr int unsigned_int = 5125;
    const size_t node = document["nodes"].size();
    document["nodes"][node]["name"] = name;
    (parent ? document["nodes"][*parent]["children"] : document["scenes"][0]["nodes"]).push_back(node);
    if (mesh.triangles.empty()) return node;
    const auto add_vectors = [&](const std::vector<vec3>& vectors) {
        return add_floats({&vectors[0].x, 3 * vectors.size()}, 3);
    };
    nlohmann::json primitive;
    primitive["attributes"]["POSITION"] = add_vectors(mesh.positions);
    primitive["attributes"]["NORMAL"] = add_vectors(mesh.normals);
    if (!mesh.velocities.empty()) primitive["attributes"]["_VELOCITY"] = add_vectors(mesh.velocities);
    primitive["indices"] = add_array(std::as_bytes(std::span(mesh.triangles)), unsigned_int, 1);
    if (material) primitive["material"] = *material;
    document["nodes"][node]["mesh"] = document["meshes"].size();
    document["meshes"].push_back({{"name", name}, {"primitives", nlohmann::json::array({primitive})}});
    return node;
}

nlohmann::json Gltf::finish() const {
    nlohmann::json whole = document;
    if (array_bytes_ > 0) whole["buffers"][0]["byteLength"] = array_bytes_;
    return whole;
}

std::string glb_header(const nlohmann::json& document) {
    const size_t array_bytes = document.contains("buffers") ? document["buffers"][0]["byteLength"].get<size_t>() : 0;
    std::string text = document.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    text.resize((text.size() + 3) / 4 * 4, ' ');
    std::string bytes = "glTF";
    append_bytes(bytes, uint32_t{2});
    append_bytes(bytes, static_cast<uint32_t>(20 + text.size() + (array_bytes == 0 ? 0 : 8 + array_bytes)));
    append_bytes(bytes, static_cast<uint32_t>(text.size()));
    bytes += "JSON" + text;
    if (array_bytes == 0) return bytes;
    append_bytes(bytes, static_cast<uint32_t>(array_bytes));
    return bytes.append("BIN\0", 4);
}

}  // namespace decant
