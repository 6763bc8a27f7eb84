#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <fmt/format.h>
#include <meshoptimizer.h>

#include <nlohmann/json.hpp>

#include "sim/files/io/base64.hpp"
#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/models/import/mesh_import.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

using namespace std::string_literals;
using nlohmann::json;

/// A tetrahedron of volume 1/48.
const std::vector<vec3> vertices = {{0, 0, 0}, {0.5, 0, 0}, {0, 0.5, 0}, {0, 0, 0.5}};
const std::vector<uint32_t> indices = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
constexpr double volume = 1.0 / 48;

double volume_in(const std::string& bytes, const std::string& name) {
    const std::vector<vec3> corners = parse_triangles(bytes, name);
    double sum = 0;
    for (size_t k = 0; k < corners.size(); k += 3)
        sum += dot(dvec3(corners[k]), cross(dvec3(corners[k + 1]), dvec3(corners[k + 2])));
    return sum / 6;
}

std::string mesh_error_in(const std::string& bytes, const std::string& name) {
    return error_of([&] { parse_triangles(bytes, name); });
}

template <class T>
std::string bytes_of(const std::vector<T>& items) {
    return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

TEST(MeshFiles, ObjMayBeWrittenLoosely) {
    for (const char* text :
         {"  v 0 0 0\n\tv .5 0 0\n v 0 +.5 0\n v 0 0 5e-1\n  f 1 3 2\n f 1 2 4\n f 1 4 3\n f 2 3 4",
          "v 0 0 0 1 0 0 1\nv .5 0 0 1 0 0 1\nv 0 .5 0 1 0 0\nv 0 0 .5 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
          "mtllib gone.mtl\rv 0 0 0 # a\rv .5 0 0#b\rv 0 .5 0\rv 0 0 .5\rf 1/1 3/1 2/1 # c\rf 1//1 2//1 4//1\rf 1 4 "
          "\\\r3\rf -3 -2 -1\rl 1 2"})
        EXPECT_NEAR(volume_in(text, "a.obj"), volume, 1e-7) << text;
    EXPECT_TRUE(contains_text(mesh_error_in("v 0 0 0\nv 1 one 0", "a.obj"), "a.obj:2: \"one\""));
    EXPECT_TRUE(contains_text(mesh_error_in("v 0 0 0\nf 1 2 3", "a.obj"), "a vertex that the file lacks"));
}

TEST(MeshFiles, AConcaveFaceKeepsItsShape) {
    const std::string corners = "2 0 3\n2 1 3\n1 1 3\n1 2 3\n0 2 3\n0 0 3\n";
    std::string obj = "v " + corners;
    for (size_t at = obj.find('\n'); at + 1 < obj.size(); at = obj.find('\n', at + 1)) obj.insert(at + 1, "v ");
    const std::string ply =
        "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\n"
        "element face 1\nproperty list uchar int vertex_index\nend_header\n" +
        corners + "6 0 1 2 3 4 5\n";
    for (const std::vector<vec3>& at :
         {parse_triangles(obj + "f 1 2 3 4 5 6", "a.obj"), parse_triangles(ply, "a.ply")}) {
        float area = 0;
        for (size_t k = 0; k < at.size(); k += 3) area += length(cross(at[k + 1] - at[k], at[k + 2] - at[k])) / 2;
        EXPECT_EQ(area, 3);
    }
}

TEST(MeshFiles, StlMayHaveCapitalsOrTrailingBytesButNoCut) {
    std::string text = "SOLID MY VERTEX\n";
    std::string binary = "solid, but binary" + std::string(63, ' ') + "\4\0\0\0"s;
    for (size_t k = 0; k < indices.size(); ++k) {
        const vec3 corner = vertices[indices[k]];
        text += fmt::format("{}VERTEX {} {} {}\n{}", k % 3 == 0 ? "FACET NORMAL 0 0 0\nOUTER LOOP\n" : "", corner.x,
                            corner.y, corner.z, k % 3 == 2 ? "ENDLOOP\nENDFACET\n" : "");
        binary += std::string(k % 3 == 0 ? 12 : 0, '\0') + bytes_of(std::vector{corner}) +
                  std::string(k % 3 == 2 ? 2 : 0, '\0');
    }
    for (const std::string& bytes :
         {text + "ENDSOLID MY VERTEX", binary, binary + "\n", binary + std::string(100, '\0')})
        EXPECT_NEAR(volume_in(bytes, "a.STL"), volume, 1e-7);
    std::string big_endian = "\xFE\xFF";
    for (const char letter : text + "ENDSOLID") big_endian += {'\0', letter};
    EXPECT_NEAR(volume_in(big_endian, "a.stl"), volume, 1e-7);
    EXPECT_NEAR(volume_in("C\0A\0D\0"s + binary.substr(6), "a.stl"), volume, 1e-7);
    for (const std::string& whole : {text, binary})
        EXPECT_TRUE(contains_text(mesh_error_in(whole.substr(0, whole.size() - 20), "a.stl"), "cut short"));
    EXPECT_TRUE(contains_text(mesh_error_in(binary + binary.substr(84), "a.stl"), "but it holds 8"));
}

TEST(MeshFiles, PlyDataMayBeginWithAnyByteAndCommentsMayBeAnywhere) {
    const std::string header =
        "ply\nformat binary_little_endian 1.0\nelement vertex 4\ncomment end_header\nproperty uchar red\n"
        "property float x\nproperty float y\nproperty float z\n";
    const auto file_with = [&](const char* element, const std::string& points) {
        return header + element + "end_header\n" + points;
    };
    for (const char first : "\n\r \t"s) {
        std::string points;
        for (const vec3 vertex : vertices) points += first + bytes_of(std::vector{vertex});
        std::string faces = file_with("element face 4\nproperty list uchar uint vertex_indices\n", points);
        for (size_t k = 0; k < 12; k += 3) faces += '\3' + bytes_of(indices).substr(4 * k, 12);
        EXPECT_NEAR(volume_in(faces, "a.ply"), volume, 1e-7);
        EXPECT_TRUE(contains_text(mesh_error_in(faces.substr(0, faces.size() - 1), "a.ply"), "cut short"));
        const std::string strips = file_with("element tristrips 1\nproperty list char char vertex_indices\n", points);
        EXPECT_NEAR(volume_in(strips + "\x09\0\2\1\3\0\xff\0\3\2"s, "a.ply"), volume, 1e-7);
    }
}

class Gltf : public testing::Test {
protected:
    Gltf() {
        primitive()["attributes"]["POSITION"] = add_accessor(bytes_of(vertices), 5126, "VEC3", 4);
        primitive()["indices"] = add_accessor(bytes_of(indices), 5125, "SCALAR", 12);
    }

    json& primitive() { return root["meshes"][0]["primitives"][0]; }

    size_t add_view(const std::string& bytes) {
        root["bufferViews"].push_back({{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", bytes.size()}});
        buffer += bytes;
        return root["bufferViews"].size() - 1;
    }

    size_t add_accessor(const std::string& bytes, int type, const char* kind, int count) {
        const size_t view = add_view(bytes);
        root["accessors"].push_back({{"bufferView", view}, {"componentType", type}, {"type", kind}, {"count", count}});
        return root["accessors"].size() - 1;
    }

    std::string text() {
        root["buffers"][0] = {{"byteLength", buffer.size()},
                              {"uri", "data:application/octet-stream;base64," + to_base64(buffer)}};
        return root.dump();
    }

    json root = json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}]})");
    std::string buffer;
};

TEST_F(Gltf, EveryInstanceIsPlacedWithinItsNode) {
    root["nodes"] = json::parse(R"([{"children": [1], "translation": [0, 0, 7]}, {"mesh": 0, "scale": [-1, 1, 1]}])");
    root["nodes"][1]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
        {"TRANSLATION", add_accessor(bytes_of<vec3>({{0, 0, 0}, {3, 0, 0}}), 5126, "VEC3", 2)},
        {"SCALE", add_accessor(bytes_of<vec3>({vec3(1), vec3(2)}), 5126, "VEC3", 2)},
        {"ROTATION", add_accessor(bytes_of<int8_t>({0, 0, 0, 127, 0, 0, 127, 0}), 5120, "VEC4", 2)}};
    root["accessors"].back()["normalized"] = true;
    EXPECT_NEAR(volume_in(text(), "a.gltf"), 9 * volume, 1e-6);
    EXPECT_EQ(std::ranges::count(parse_triangles(text(), "a.gltf"), vec3(-3, -1, 7)), 3);
}

TEST_F(Gltf, PositionsMayBeQuantisedStridedAndSparse) {
    root["extensionsRequired"] = {"KHR_mesh_quantization"};
    const std::vector<int16_t> padded = {0, 0, 0, 9, 32767, 0, 0, 9, 0, 32767, 0, 9, 0, 0, 0, 9};
    primitive()["attributes"]["POSITION"] = add_accessor(bytes_of(padded), 5122, "VEC3", 4);
    root["bufferViews"].back()["byteStride"] = 8;
    root["accessors"].back()["sparse"] = {{"count", 1},
                                          {"indices", {{"bufferView", add_view("\3")}, {"componentType", 5121}}},
                                          {"values", {{"bufferView", add_view(bytes_of<int16_t>({0, 0, 32767}))}}}};
    EXPECT_NEAR(volume_in(text(), "a.gltf") / cubed(32767.0), 8 * volume, 1e-7);
    root["accessors"].back()["normalized"] = true;
    EXPECT_NEAR(volume_in(text(), "a.gltf"), 8 * volume, 1e-7);
}

TEST_F(Gltf, MeshoptAndDracoAreUnpacked) {
    std::vector<unsigned char> packed(1000);
    packed.resize(meshopt_encodeVertexBuffer(packed.data(), packed.size(), vertices.data(), 4, sizeof(vec3)));
    json packing = root["bufferViews"][add_view(bytes_of(packed))];
    packing.update({{"mode", "ATTRIBUTES"}, {"count", 4}, {"byteStride", 12}});
    root["bufferViews"][0] = {
        {"buffer", 1}, {"byteLength", 48}, {"extensions", {{"EXT_meshopt_compression", packing}}}};
    EXPECT_NEAR(volume_in(text(), "a.gltf"), volume, 1e-7);

    draco::TriangleSoupMeshBuilder soup;
    soup.Start(4);
    const int position = soup.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
    for (uint32_t face = 0; face < 4; ++face) {
        const auto doubled = [&](size_t k) { return 2.0F * vertices[indices[3 * face + k]]; };
        const std::array corners = {doubled(0), doubled(1), doubled(2)};
        soup.SetAttributeValuesForFace(position, draco::FaceIndex(face), corners.data(), &corners[1], &corners[2]);
    }
    draco::EncoderBuffer encoded;
    ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(*soup.Finalize(), &encoded).ok());
    primitive()["extensions"]["KHR_draco_mesh_compression"] = {
        {"bufferView", add_view({encoded.data(), encoded.size()})}};
    EXPECT_NEAR(volume_in(text(), "a.gltf"), 8 * volume, 1e-7);
}

TEST_F(Gltf, AGlbNeedsNoPadding) {
    root["buffers"][0]["byteLength"] = (buffer += 'x').size();
    for (const char* blanks : {"", " ", "  ", "   "}) {
        const std::string document = root.dump() + blanks;
        const auto length = [](size_t bytes) { return bytes_of<uint32_t>({static_cast<uint32_t>(bytes)}); };
        const std::string chunks =
            length(document.size()) + "JSON" + document + length(buffer.size()) + "BIN\0"s + buffer;
        const std::string glb = "glTF\2\0\0\0"s + length(12 + chunks.size()) + chunks;
        EXPECT_NEAR(volume_in(glb, "a.glb"), volume, 1e-7);
        EXPECT_TRUE(contains_text(mesh_error_in(glb.substr(0, glb.size() - 9), "a.glb"), "cut short"));
    }
}

TEST_F(Gltf, AUriIsDecodedAndFaultsAreNamed) {
    const std::filesystem::path data =
        std::filesystem::temp_directory_path() / fmt::format("decant cup {}.bin", getpid());
    const std::string name = data.parent_path() / "a.gltf";
    root["buffers"][0]["uri"] = fmt::format("decant%20cup%20{}.bin", getpid());
    write_file(data, buffer);
    EXPECT_NEAR(volume_in(root.dump(), name), volume, 1e-7);
    remove(data);
    EXPECT_TRUE(contains_text(mesh_error_in(root.dump(), name), data.string() + ", which is not there"));
    root["nodes"][0] = {{"children", {0}}};
    EXPECT_TRUE(contains_text(mesh_error_in(text(), name), "loop"));
    EXPECT_TRUE(contains_text(mesh_error_in(text().substr(0, 50), name), "damaged or cut short"));
}

}  // namespace
}  // namespace decant
