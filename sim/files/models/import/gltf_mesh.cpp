// The triangles of a glTF file's default scene. Skins and morph targets are ignored.

#include <draco/compression/decode.h>
#include <fmt/format.h>

#include <glm/gtc/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <numeric>
#include <set>

#include "sim/files/io/text.hpp"
#include "sim/files/models/import/gltf_document.hpp"
#include "sim/files/models/import/mesh_formats.hpp"

namespace decant {
namespace {

using glm::dmat4;
using nlohmann::json;

enum Mode { triangle_list = 4, triangle_strip = 5, triangle_fan = 6 };

/// `rotation` is a quaternion as x, y, z and w.
dmat4 transform_of(const double* translation, const double* rotation, const double* scale) {
    const glm::dquat turn = normalize(glm::dquat(rotation[3], rotation[0], rotation[1], rotation[2]));
    return glm::translate(dmat4(1), glm::make_vec3(translation)) * mat4_cast(turn) *
           glm::scale(dmat4(1), glm::make_vec3(scale));
}

dmat4 transform_of(const json& node) {
    if (node.contains("matrix")) return glm::make_mat4(node["matrix"].get<std::array<double, 16>>().data());
    return transform_of(node.value("translation", std::array{0.0, 0.0, 0.0}).data(),
                        node.value("rotation", std::array{0.0, 0.0, 0.0, 1.0}).data(),
                        node.value("scale", std::array{1.0, 1.0, 1.0}).data());
}

class GltfReader {
public:
    GltfReader(GltfDocument& document, const ByteReader& file) : document_(document), file_(file) {}

    Corners read() {
        for (const std::string name : document_.root().value("extensionsRequired", json::array())) {
            const bool packs_geometry = name.find("mesh") != std::string::npos && name.ends_with("compression");
            if (packs_geometry && !is_listed(name, "KHR_draco_mesh_compression EXT_meshopt_compression"))
                file_.fail("it needs the extension " + excerpt(name) + "; export it without compression");
        }
        std::vector<std::pair<const json*, dmat4>> pending;
        for (const json& root : root_nodes()) pending.emplace_back(&document_.item("nodes", root), dmat4(1));
        constexpr size_t max_visits = 2'000'000;
        for (size_t next = 0; next < pending.size(); ++next) {
            const json& node = *pending[next].first;
            const dmat4 to_world = pending[next].second * transform_of(node);
            if (node.contains("mesh")) add_instances(node, to_world);
            for (const json& child : node.value("children", json::array()))
                pending.emplace_back(&document_.item("nodes", child), to_world);
            if (pending.size() > max_visits) file_.fail("its nodes form a loop");
        }
        return std::move(corners_);
    }

private:
    /// With no scene, they are the nodes that are no one's child.
    [[nodiscard]] json root_nodes() const {
        const json& root = document_.root();
        if (root.contains("scenes") && !root["scenes"].empty())
            return document_.item("scenes", root.value("scene", json(0))).value("nodes", json::array());
        const json nodes = root.value("nodes", json::array());
        std::set<json> roots;
        for (size_t index = 0; index < nodes.size(); ++index) roots.insert(index);
        for (const json& node : nodes) {
            for (const json& child : node.value("children", json::array())) roots.erase(child);
        }
        return roots;
    }

    void add_instances(const json& node, const dmat4& to_world) {
        const Corners& own = mesh_corners(document_.item("meshes", node["mesh"]));
        const json::json_pointer instancing("/extensions/EXT_mesh_gpu_instancing/attributes");
        if (!node.contains(instancing) || node[instancing].empty()) return add_corners(own, to_world);
        const json& attributes = node[instancing];
        const auto count = document_.item("accessors", attributes.front()).at("count").get<double>();
        const auto numbers = [&](const char* name, size_t components) {
            if (!attributes.contains(name)) return std::vector<double>();
            std::vector<double> values = document_.numbers(attributes[name], components);
            if (static_cast<double>(values.size()) != count * static_cast<double>(components))
                file_.fail("the attributes of its instances differ in length");
            return values;
        };
        const std::vector<double> translations = numbers("TRANSLATION", 3);
        const std::vector<double> rotations = numbers("ROTATION", 4);
        const std::vector<double> scales = numbers("SCALE", 3);
        constexpr std::array<double, 4> identity = {0, 0, 0, 1};
        constexpr std::array<double, 3> unit_scale = {1, 1, 1};
        for (size_t k = 0; static_cast<double>(k) < count && !own.empty(); ++k) {
            add_corners(own, to_world * transform_of(translations.empty() ? identity.data() : &translations[3 * k],
                                                     rotations.empty() ? identity.data() : &rotations[4 * k],
                                                     scales.empty() ? unit_scale.data() : &scales[3 * k]));
        }
    }

    /// A mirror turns triangles inside out, unless their corners are listed backward (glTF 2.0, 3.7.4).
    void add_corners(const Corners& own, const dmat4& to_world) {
        check_triangle_count((corners_.size() + own.size()) / 3, file_);
        for (const vec3 corner : own) corners_.emplace_back(to_world * glm::dvec4(corner, 1));
        if (determinant(to_world) < 0) std::reverse(corners_.end() - std::ssize(own), corners_.end());
    }

    const Corners& mesh_corners(const json& mesh) {
        const auto [entry, is_new] = meshes_.try_emplace(&mesh);
        if (!is_new) return entry->second;
        const json::json_pointer draco_packing("/extensions/KHR_draco_mesh_compression");
        for (const json& primitive : mesh.at("primitives")) {
            const auto mode = primitive.value("mode", double{triangle_list});
            if (mode < double{triangle_list} || !primitive.at("attributes").contains("POSITION")) continue;
            const Polygons faces = primitive.contains(draco_packing) ? draco_faces(primitive[draco_packing])
                                                                     : plain_faces(primitive, mode);
            std::ranges::copy(triangulate(faces, file_), std::back_inserter(entry->second));
            check_triangle_count(entry->second.size() / 3, file_);
        }
        return entry->second;
    }

    Polygons plain_faces(const json& primitive, double mode) {
        Polygons faces;
        const std::vector<double> coordinates = document_.numbers(primitive["attributes"]["POSITION"], 3);
        for (size_t k = 0; k < coordinates.size(); k += 3) faces.vertices.emplace_back(glm::make_vec3(&coordinates[k]));
        std::vector<double> order(faces.vertices.size());
        std::iota(order.begin(), order.end(), 0.0);
        if (primitive.contains("indices")) order = document_.numbers(primitive["indices"], 1);
        for (size_t k = 0; k + 2 < order.size(); k += mode == double{triangle_list} ? 3 : 1) {
            std::array<size_t, 3> places = {mode == double{triangle_fan} ? 0 : k, k + 1, k + 2};
            if (mode == double{triangle_strip} && k % 2 == 1) std::swap(places[1], places[2]);
            for (const size_t place : places) faces.add_index(order[place]);
            faces.end_face();
        }
        return faces;
    }

    Polygons draco_faces(const json& packing) {
        const std::string_view packed = document_.view_bytes(document_.item("bufferViews", packing.at("bufferView")));
        draco::DecoderBuffer buffer;
        buffer.Init(packed.data(), packed.size());
        const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        const draco::PointAttribute* positions =
            decoded.ok() ? decoded.value()->GetNamedAttribute(draco::GeometryAttribute::POSITION) : nullptr;
        if (positions == nullptr) file_.fail("its Draco compression is damaged");
        const draco::Mesh& mesh = *decoded.value();
        Polygons faces;
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point)
            positions->ConvertValue(positions->mapped_index(point), 3, &faces.vertices.emplace_back(0).x);
        for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
            for (const draco::PointIndex& corner : mesh.face(face)) faces.indices.push_back(corner.value());
            faces.end_face();
        }
        return faces;
    }

    GltfDocument& document_;
    const ByteReader& file_;
    std::map<const json*, Corners> meshes_;
    Corners corners_;
};

}  // namespace

Corners read_gltf_mesh(const ByteReader& file) {
    try {
        GltfDocument document(file);
        // Version 1 keeps its parts by name.
        if (document.root().contains("meshes") && document.root()["meshes"].is_object()) return read_with_assimp(file);
        if (!document.root().contains("asset")) file.fail("it is not a glTF file, which has an \"asset\"");
        return GltfReader(document, file).read();
    } catch (const json::exception& error) {
        const std::string_view cause = error.what();
        file.fail(fmt::format("its glTF is damaged or cut short:{}", cause.substr(cause.find(']') + 1, 120)));
    }
}

std::string gltf_with_buffers_inside(const ByteReader& file) {
    try {
        return GltfDocument(file).with_buffers_inside().value_or(std::string(file.rest()));
    } catch (const json::exception&) {
        return std::string(file.rest());
    }
}

}  // namespace decant
