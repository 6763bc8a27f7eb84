// Houdini's classic binary geometry, version 5, as Partio writes it.

#include "sim/formats/readers.hpp"

namespace decant {

PointCloud read_bgeo(ByteReader file) {
    constexpr auto big = std::endian::big;
    constexpr uint32_t string_table_type = 4;
    if (!file.rest().starts_with("BgeoV")) file.fail("it is not a classic BGEO file, which begins with \"BgeoV\"");
    file.take(5);
    std::array<uint32_t, 9> header{};
    for (uint32_t& field : header) field = file.read<uint32_t>(big);
    if (header[0] != 5) file.fail("BGEO version " + std::to_string(header[0]) + " is unknown; only version 5 is read");
    const size_t count = header[1];

    size_t point_words = 4;
    std::optional<size_t> velocity_word;
    for (uint32_t attribute = 0; attribute < header[5]; ++attribute) {
        const std::string_view name = file.take(file.read<uint16_t>(big));
        const size_t components = file.read<uint16_t>(big);
        if (components == 3 && names_velocity(name)) velocity_word = point_words;
        point_words += components;
        if (file.read<uint32_t>(big) != string_table_type) {
            file.take(components, 4);
            continue;
        }
        for (auto strings = file.read<uint32_t>(big); strings > 0; --strings) file.take(file.read<uint16_t>(big));
    }

    file.expect(count, 4 * point_words);
    const NumberFormat floats(file, "float", big);
    const auto vector = [&] { return dvec3{floats.read(file), floats.read(file), floats.read(file)}; };
    PointCloud cloud;
    for (size_t point = 0; point < count; ++point) {
        cloud.positions.push_back(vector());
        if (velocity_word) {
            floats.skip(file, *velocity_word - 3);
            cloud.velocities.push_back(vector());
        }
        floats.skip(file, point_words - velocity_word.value_or(0) - 3);
    }
    return cloud;
}

}  // namespace decant
