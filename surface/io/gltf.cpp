#include "surface/io/gltf.hpp"

#include <nlohmann/json.hpp>
#include <sstream>

#include "sim/files/io/bytes.hpp"

namespace decant {
namespace {

/// tinygltf omits values that equal glTF's defaults. Scripts read these from Decant's files, so they are put back.
nlohmann::json document_of(const tinygltf::Model& model) {
    std::stringstream text;
    tinygltf::TinyGLTF().WriteGltfSceneToStream(&model, text, false, false);
    nlohmann::json document = nlohmann::json::parse(text);
    for (size_t k = 0; k < model.bufferViews.size(); ++k)
        document["bufferViews"][k]["byteOffset"] = model.bufferViews[k].byteOffset;
    for (size_t k = 0; k < model.materials.size(); ++k) {
        const tinygltf::PbrMetallicRoughness& factors = model.materials[k].pbrMetallicRoughness;
        document["materials"][k]["pbrMetallicRoughness"].update(
            {{"baseColorFactor", factors.baseColorFactor}, {"metallicFactor", factors.metallicFactor}});
    }
    return document;
}

}  // namespace

GltfBuilder::GltfBuilder() {
    model.asset.generator = "Decant";
    model.scenes.emplace_back();
    model.defaultScene = 0;
}

int GltfBuilder::add_accessor(std::span<const std::byte> bytes, int component_type, size_t components) {
    model.buffers.resize(1);
    std::vector<unsigned char>& buffer = model.buffers[0].data;
    tinygltf::BufferView& view = model.bufferViews.emplace_back();
    view.buffer = 0;
    view.byteOffset = spooled_bytes_ + buffer.size();
    view.byteLength = bytes.size();
    const auto* first = reinterpret_cast<const unsigned char*>(bytes.data());
    buffer.insert(buffer.end(), first, first + bytes.size());

    tinygltf::Accessor& accessor = model.accessors.emplace_back();
    accessor.bufferView = static_cast<int>(model.bufferViews.size()) - 1;
    accessor.componentType = component_type;
    accessor.type =
        components == 1 ? TINYGLTF_TYPE_SCALAR : (components == 3 ? TINYGLTF_TYPE_VEC3 : TINYGLTF_TYPE_VEC4);
    accessor.count = bytes.size() / (sizeof(float) * components);
    return static_cast<int>(model.accessors.size()) - 1;
}

int GltfBuilder::add_floats(std::span<const float> values, size_t components) {
    const int index = add_accessor(std::as_bytes(values), TINYGLTF_COMPONENT_TYPE_FLOAT, components);
    std::vector<double>& lowest = model.accessors[index].minValues;
    std::vector<double>& highest = model.accessors[index].maxValues;
    lowest.assign(values.begin(), values.begin() + static_cast<ptrdiff_t>(components));
    highest = lowest;
    for (size_t k = 0; k < values.size(); ++k) {
        lowest[k % components] = std::min<double>(lowest[k % components], values[k]);
        highest[k % components] = std::max<double>(highest[k % components], values[k]);
    }
    return index;
}

int GltfBuilder::add_node(const std::string& name, const Mesh& mesh, int material, int parent) {
    const auto node = static_cast<int>(model.nodes.size());
    model.nodes.emplace_back().name = name;
    (parent >= 0 ? model.nodes[parent].children : model.scenes[0].nodes).push_back(node);
    if (mesh.triangles.empty()) return node;

    const auto add_vectors = [&](const std::vector<vec3>& vectors) {
        return add_floats({&vectors[0].x, 3 * vectors.size()}, 3);
    };
    tinygltf::Primitive primitive;
    primitive.mode = TINYGLTF_MODE_TRIANGLES;
    primitive.material = material;
    primitive.attributes["POSITION"] = add_vectors(mesh.positions);
    primitive.attributes["NORMAL"] = add_vectors(mesh.normals);
    if (!mesh.velocities.empty()) primitive.attributes["_VELOCITY"] = add_vectors(mesh.velocities);
    for (const VertexData& data : mesh.vertex_data) {
        // glTF wants an underscore before an attribute of the application's own.
        primitive.attributes["_" + data.name] = add_floats(data.values, 1);
    }
    primitive.indices = add_accessor(std::as_bytes(std::span(mesh.triangles)), TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, 1);
    model.nodes[node].mesh = static_cast<int>(model.meshes.size());
    model.meshes.emplace_back().name = name;
    model.meshes.back().primitives.push_back(primitive);
    return node;
}

std::string GltfBuilder::encode_json() const { return document_of(model).dump(); }

std::string GltfBuilder::encode_glb() && {
    std::ostringstream buffer;
    spool_buffer(buffer);
    return glb_header() + std::move(buffer).str();
}

void GltfBuilder::spool_buffer(std::ostream& spool) {
    for (const tinygltf::Buffer& buffer : model.buffers) {
        spool.write(reinterpret_cast<const char*>(buffer.data.data()), std::ssize(buffer.data));
        spooled_bytes_ += buffer.data.size();
    }
    model.buffers.clear();
}

// glTF 2.0, section 4.4: a file header, the JSON chunk, and the header of the binary chunk.
std::string GltfBuilder::glb_header() const {
    constexpr size_t file_header_bytes = 12;
    constexpr size_t chunk_header_bytes = 8;
    nlohmann::json document = document_of(model);
    std::string binary_header;
    if (spooled_bytes_ > 0) {  // glTF allows no empty buffer
        document["buffers"][0]["byteLength"] = spooled_bytes_;
        append_bytes(binary_header, static_cast<uint32_t>(spooled_bytes_));
        binary_header.append("BIN\0", 4);
    }
    std::string text = document.dump();
    text.resize((text.size() + 3) / 4 * 4, ' ');
    const size_t file_bytes =
        file_header_bytes + chunk_header_bytes + text.size() + binary_header.size() + spooled_bytes_;
    std::string bytes = "glTF";
    append_bytes(bytes, uint32_t{2});
    append_bytes(bytes, static_cast<uint32_t>(file_bytes));
    append_bytes(bytes, static_cast<uint32_t>(text.size()));
    return bytes + "JSON" + text + binary_header;
}

}  // namespace decant
