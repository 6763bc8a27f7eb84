// The triangles of a glTF file's default scene. Skins and morph targets are ignored.

#include <draco/compression/decode.h>
#include <fmt/format.h>

#include <glm/gtc/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <numeric>
#include <set>

#include "sim/files/io/text.hpp"
#include "sim/files/models/import/gltf_painter.hpp"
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

struct PaintedTriangles {
    Corners corners;
    std::vector<PaintedCorner> paint;  ///< of each corner, if there is a painter
};

class GltfReader {
public:
    GltfReader(GltfDocument& document, const ByteReader& file, GltfPainter* painter = nullptr)
        : document_(document), file_(file), painter_(painter) {}

    PaintedTriangles read() {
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
        return std::move(all_);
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
        const PaintedTriangles& own = mesh_corners(document_.item("meshes", node["mesh"]));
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
        for (size_t k = 0; static_cast<double>(k) < count && !own.corners.empty(); ++k) {
            add_corners(own, to_world * transform_of(translations.empty() ? identity.data() : &translations[3 * k],
                                                     rotations.empty() ? identity.data() : &rotations[4 * k],
                                                     scales.empty() ? unit_scale.data() : &scales[3 * k]));
        }
    }

    /// A mirror turns triangles inside out, unless their corners are listed backward (glTF 2.0, 3.7.4).
    void add_corners(const PaintedTriangles& own, const dmat4& to_world) {
        check_triangle_count((all_.corners.size() + own.corners.size()) / 3, file_);
        for (const vec3 corner : own.corners) all_.corners.emplace_back(to_world * glm::dvec4(corner, 1));
        all_.paint.insert(all_.paint.end(), own.paint.begin(), own.paint.end());
        if (!(determinant(to_world) < 0)) return;
        std::reverse(all_.corners.end() - std::ssize(own.corners), all_.corners.end());
        std::reverse(all_.paint.end() - std::ssize(own.paint), all_.paint.end());
    }

    const PaintedTriangles& mesh_corners(const json& mesh) {
        const auto [entry, is_new] = meshes_.try_emplace(&mesh);
        if (!is_new) return entry->second;
        for (const json& primitive : mesh.at("primitives")) {
            const auto mode = primitive.value("mode", double{triangle_list});
            if (mode >= double{triangle_list} && primitive.at("attributes").contains("POSITION"))
                add_primitive(primitive, mode, entry->second);
        }
        return entry->second;
    }

    void add_primitive(const json& primitive, double mode, PaintedTriangles& mesh) {
        const json packing = primitive.value(json::json_pointer("/extensions/KHR_draco_mesh_compression"), json());
        const std::unique_ptr<draco::Mesh> unpacked = packing.is_null() ? nullptr : unpack_draco(packing);
        const Polygons faces = unpacked ? draco_faces(*unpacked) : plain_faces(primitive, mode);
        std::ranges::copy(triangulate(faces, file_), std::back_inserter(mesh.corners));
        check_triangle_count(mesh.corners.size() / 3, file_);
        if (painter_ == nullptr) return;
        const auto read_attribute = [&](const std::string& name, size_t components) {
            return unpacked && packing.at("attributes").contains(name)
                       ? draco_numbers(*unpacked, packing["attributes"][name], components)
                       : document_.numbers(primitive["attributes"][name], components);
        };
        std::ranges::copy(painter_->paint(primitive, faces.indices, read_attribute), std::back_inserter(mesh.paint));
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

    std::unique_ptr<draco::Mesh> unpack_draco(const json& packing) {
        const std::string_view packed = document_.view_bytes(document_.item("bufferViews", packing.at("bufferView")));
        draco::DecoderBuffer buffer;
        buffer.Init(packed.data(), packed.size());
        auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        if (!decoded.ok() || decoded.value()->GetNamedAttribute(draco::GeometryAttribute::POSITION) == nullptr)
            file_.fail("its Draco compression is damaged");
        return std::move(decoded).value();
    }

    [[nodiscard]] std::vector<double> draco_numbers(const draco::Mesh& mesh, uint32_t id, size_t components) const {
        const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
        if (attribute == nullptr) file_.fail("its Draco compression is damaged");
        std::vector<double> numbers(components * mesh.num_points());
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
            attribute->ConvertValue(attribute->mapped_index(point), static_cast<int8_t>(components),
                                    &numbers[components * point.value()]);
        }
        return numbers;
    }

    static Polygons draco_faces(const draco::Mesh& mesh) {
        const draco::PointAttribute* positions = mesh.GetNamedAttribute(draco::GeometryAttribute::POSITION);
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
    GltfPainter* painter_;
    std::map<const json*, PaintedTriangles> meshes_;
    PaintedTriangles all_;
};

/// Version 1 keeps its parts by name.
bool is_version_1(const GltfDocument& document) {
    return document.root().contains("meshes") && document.root()["meshes"].is_object();
}

std::string_view cause_of(const json::exception& error) {
    const std::string_view message = error.what();
    return message.substr(message.find(']') + 1, 120);
}

}  // namespace

Corners read_gltf_mesh(const ByteReader& file) {
    try {
        GltfDocument document(file);
        if (is_version_1(document)) return read_with_assimp(file);
        if (!document.root().contains("asset")) file.fail("it is not a glTF file, which has an \"asset\"");
        return GltfReader(document, file).read().corners;
    } catch (const json::exception& error) {
        file.fail(fmt::format("its glTF is damaged or cut short:{}", cause_of(error)));
    }
}

ModelLook read_gltf_look(const ByteReader& file) {
    ModelLook lost;
    try {
        GltfDocument document(file);
        if (is_version_1(document)) return {};
        GltfPainter painter(document, file);
        std::vector<PaintedCorner> corners = GltfReader(document, file, &painter).read().paint;
        return std::move(painter).finish(std::move(corners));
    } catch (const json::exception& error) {
        lost.faults = {fmt::format("{}: its materials are damaged:{}", file.source_name(), cause_of(error))};
    } catch (const InputError& error) {
        lost.faults = {error.what()};
    }
    return lost;
}

std::string gltf_with_files_inside(const ByteReader& file, bool takes_images) {
    try {
        return GltfDocument(file).with_files_inside(takes_images).value_or(std::string(file.rest()));
    } catch (const json::exception&) {
        return std::string(file.rest());
    }
}

}  // namespace decant
