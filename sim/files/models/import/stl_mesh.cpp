#include <fmt/format.h>

#include "sim/files/models/import/mesh_formats.hpp"
#include "sim/files/tables/cells.hpp"

namespace decant {
namespace {

constexpr size_t title_bytes = 80;
constexpr size_t facet_bytes = 50;

Corners read_binary(ByteReader file) {
    file.take(title_bytes);
    size_t count = file.read<uint32_t>();
    const bool has_whole_facets = file.rest().size() % facet_bytes == 0;
    if (count == 0 && has_whole_facets) count = file.rest().size() / facet_bytes;  // a stream cannot go back to count
    file.expect(count, facet_bytes);
    check_triangle_count(count, file);
    Corners corners;
    for (size_t facet = 0; facet < count; ++facet) {
        file.take(3, sizeof(float));
        for (int k = 0; k < 3; ++k) corners.push_back({file.read<float>(), file.read<float>(), file.read<float>()});
        file.take(sizeof(uint16_t));
    }
    // Padding and text may follow, but facets that the header leaves out must not be lost.
    if (has_whole_facets && is_binary(file.rest()) && file.rest().find_first_not_of('\0') != std::string_view::npos) {
        file.fail(fmt::format("its header counts {} triangles, but it holds {}; export it again", count,
                              count + file.rest().size() / facet_bytes));
    }
    return corners;
}

Corners read_text(ByteReader file) {
    Polygons polygons;
    bool is_in_facet = false;
    bool is_in_solid = false;
    for (std::string word = lower_case(file.word()); !word.empty(); word = lower_case(file.word())) {
        if (word == "solid" || word.starts_with("endsolid")) {
            is_in_solid = word == "solid";
            // Its name may have any word in it. Some files are all one line.
            const std::string_view name = file.rest().substr(0, file.rest().find_first_of("\r\n"));
            file.take(std::min(lower_case(name).find("facet normal"), name.size()));
        } else if (word == "vertex") {
            vec3& vertex = polygons.vertices.emplace_back();
            for (int axis = 0; axis < 3; ++axis) {
                const std::string_view text = file.word();
                const std::optional<double> number = number_in(text);
                if (!number) file.fail(text.empty() ? "the file is cut short" : excerpt(text) + " is not a number");
                vertex[axis] = static_cast<float>(*number);
            }
            polygons.indices.push_back(std::ssize(polygons.vertices) - 1);
            is_in_facet = true;
        } else if (is_in_facet && is_listed(word, "endloop endfacet end facet")) {
            polygons.end_face();
            is_in_facet = false;
        }
        is_in_solid = is_in_solid && !(word == "endfacet" && trimmed(file.rest(), " \t\r\n").empty());
    }
    if (is_in_facet || is_in_solid) file.fail("the file is cut short: it ends within a facet");
    return triangulate(polygons, file);
}

}  // namespace

/// The title of a binary file may begin with "solid" too, but its count has a byte that no text has.
Corners read_stl_mesh(const ByteReader& file) {
    const std::string_view start = file.rest().substr(0, title_bytes + sizeof(uint32_t));
    if (is_binary(start)) return read_binary(file);
    if (lower_case(file.rest().substr(0, 1000)).find("solid") == std::string::npos)
        file.fail("it is not an STL file: it is text, and does not begin with \"solid\"");
    return read_text(file);
}

}  // namespace decant
