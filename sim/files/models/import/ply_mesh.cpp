#include "sim/files/io/text.hpp"
#include "sim/files/models/import/mesh_formats.hpp"
#include "sim/files/particles/ply_header.hpp"
#include "sim/files/tables/column_names.hpp"

namespace decant {
namespace {

/// In text, an item has a line of its own, which may hold more than the header declares.
void end_item(const PlyElement& element, ByteReader& file) {
    if (!element.properties[0].format.order && file.rest().substr(0, 1) != "\r") file.line();
}

void read_vertices(const PlyElement& element, ByteReader& file, Polygons& polygons) {
    const std::optional<Triple> at = find_triple(element.scalar_names(), Quantity::position);
    if (!at) file.fail("its vertices lack the properties x, y and z");
    std::vector<double> values;
    for (size_t k = 0; k < element.count; ++k) {
        element.read_scalars(file, values);
        polygons.vertices.emplace_back(values[(*at)[0]], values[(*at)[1]], values[(*at)[2]]);
        end_item(element, file);
    }
}

/// An index of -1 starts a new strip. Every other triangle of a strip is listed backward.
void add_strips(const std::vector<double>& indices, Polygons& polygons) {
    size_t start = 0;
    for (size_t k = 0; k < indices.size(); ++k) {
        if (indices[k] == -1) start = k + 1;
        if (k < start + 2) continue;
        const size_t odd = (k - start) % 2;
        for (const size_t corner : {k - 2 + odd, k - 1 - odd, k}) polygons.add_index(indices[corner]);
        polygons.end_face();
    }
}

void read_faces(const PlyElement& element, ByteReader& file, Polygons& polygons) {
    const auto corner_list = std::ranges::find_if(element.properties, [](const PlyProperty& property) {
        return property.list_length && lower_case(property.name).starts_with("vert");
    });
    if (corner_list == element.properties.end()) file.fail("its faces lack the list vertex_indices");
    for (size_t k = 0; k < element.count; ++k) {
        for (const PlyProperty& property : element.properties) {
            const std::vector<double> values = property.format.read(file, property.read_length(file));
            if (&property != &*corner_list) continue;
            if (element.name == "tristrips") {
                add_strips(values, polygons);
            } else {
                for (const double index : values) polygons.add_index(index);
                polygons.end_face();
            }
        }
        end_item(element, file);
    }
}

}  // namespace

Corners read_ply_mesh(const ByteReader& file) {
    ByteReader bytes = file;
    Polygons polygons;
    for (const PlyElement& element : read_ply_header(bytes)) {
        if (element.count == 0) continue;
        if (element.name == "vertex") {
            read_vertices(element, bytes, polygons);
        } else if (element.name == "face" || element.name == "tristrips") {
            check_triangle_count(element.count, file);
            read_faces(element, bytes, polygons);
        } else if (polygons.vertices.empty() || polygons.face_ends.empty()) {
            element.skip_items(bytes);
        }
    }
    return triangulate(polygons, file);
}

}  // namespace decant
