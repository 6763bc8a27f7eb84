#include "sim/formats/readers.hpp"

namespace decant {
namespace {

struct Property {
    NumberFormat format;
    std::optional<NumberFormat> list_length;
    int role;
};

struct Element {
    std::string_view name;
    size_t count;
    std::vector<Property> properties;

    [[nodiscard]] bool has_vector(int first_role) const {
        const auto has = [&](int role) { return std::ranges::count(properties, role, &Property::role) > 0; };
        return has(first_role) && has(first_role + 1) && has(first_role + 2);
    }
};

std::vector<Element> read_header(ByteReader& file) {
    if (!file.line().ends_with("ply")) file.fail("it is not a PLY file, which begins with \"ply\"");
    std::optional<std::endian> order;
    std::vector<Element> elements;
    for (std::string_view word = file.word(); word != "end_header"; file.line(), word = file.word()) {
        if (word.empty()) file.fail("the file is cut short: its header has no end");
        if (word == "format") {
            const std::string_view format = file.word();
            if (format != "ascii") order = format == "binary_big_endian" ? std::endian::big : std::endian::little;
        } else if (word == "element") {
            elements.push_back({file.word(), parse_count(file, file.word()), {}});
        } else if (word == "property" && !elements.empty()) {
            std::string_view type = file.word();
            std::optional<NumberFormat> list_length;
            if (type == "list") {
                list_length.emplace(file, file.word(), order);
                type = file.word();
            }
            // In PLY, u and v are texture coordinates.
            const std::string_view name = file.word();
            const int role = name.size() == 1 && name < "x" ? -1 : column_role(name);
            elements.back().properties.push_back({{file, type, order}, list_length, list_length ? -1 : role});
        }
    }
    file.line();
    return elements;
}

std::array<dvec3, 2> read_item(ByteReader& file, const Element& element) {
    std::array<dvec3, 2> vectors{};
    for (const Property& property : element.properties) {
        if (property.list_length) {
            property.format.skip(file, parse_count(file, std::to_string(property.list_length->read(file))));
        } else if (const double value = property.format.read(file); property.role >= 0) {
            vectors[property.role / 3][property.role % 3] = value;
        }
    }
    return vectors;
}

}  // namespace

PointCloud read_ply(ByteReader file) {
    for (const Element& element : read_header(file)) {
        if (element.name != "vertex") {
            for (size_t k = 0; k < element.count && !element.properties.empty(); ++k) read_item(file, element);
            continue;
        }
        if (!element.has_vector(0)) file.fail("its vertices lack the properties x, y and z");
        const bool has_velocity = element.has_vector(3);
        PointCloud cloud;
        for (size_t k = 0; k < element.count; ++k) {
            const auto [position, velocity] = read_item(file, element);
            cloud.positions.push_back(position);
            if (has_velocity) cloud.velocities.push_back(velocity);
        }
        return cloud;
    }
    file.fail("it has no element called vertex");
}

}  // namespace decant
