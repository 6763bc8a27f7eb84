// Houdini's classic binary geometry, version 5, as Partio writes it.

#include "sim/files/io/number_format.hpp"
#include "sim/files/particles/point_arrays.hpp"
#include "sim/files/particles/readers.hpp"

namespace decant {

ParticleFile read_bgeo(const ByteReader& file, const ColumnChoice& choice) {
    constexpr auto big = std::endian::big;
    constexpr uint32_t integer_type = 1;
    constexpr uint32_t string_table_type = 4;
    constexpr size_t word_bytes = 4;
    refuse_position_choice(choice, file);
    ByteReader bytes = file;
    if (!bytes.rest().starts_with("BgeoV")) file.fail("it is not a classic BGEO file, which begins with \"BgeoV\"");
    bytes.take(5);
    std::array<uint32_t, 9> header{};
    for (uint32_t& field : header) field = bytes.read<uint32_t>(big);
    if (header[0] != 5) file.fail("BGEO version " + std::to_string(header[0]) + " is unknown; only version 5 is read");
    const size_t count = header[1];

    size_t point_words = 4;
    const auto words_of_each_point = [&](size_t first_word, size_t words, const char* type) {
        const NumberFormat format(file, type, big);
        std::vector<double> numbers;
        ByteReader points = bytes;
        for (size_t point = 0; point < count; ++point) {
            points.take(first_word, word_bytes);
            for (size_t word = 0; word < words; ++word) numbers.push_back(format.read(points));
            points.take(point_words - first_word - words, word_bytes);
        }
        return numbers;
    };
    std::vector<PointArray> arrays;
    for (uint32_t attribute = 0; attribute < header[5]; ++attribute) {
        const std::string name(bytes.take(bytes.read<uint16_t>(big)));
        const size_t components = bytes.read<uint16_t>(big);
        if (const auto type = bytes.read<uint32_t>(big); type == string_table_type) {
            for (auto texts = bytes.read<uint32_t>(big); texts > 0; --texts) bytes.take(bytes.read<uint16_t>(big));
        } else {
            bytes.take(components, word_bytes);
            arrays.push_back({name, components, [&, first_word = point_words, components, type] {
                                  return words_of_each_point(first_word, components,
                                                             type == integer_type ? "int" : "float");
                              }});
        }
        point_words += components;
    }

    bytes.expect(count, word_bytes * point_words);
    FoundVelocity velocity = find_velocity(arrays, choice, file);
    ParticleFile particles{{PointCloud{{}, std::move(velocity.values)}}, {velocity.note}};
    const std::vector<double> coordinates = words_of_each_point(0, 3, "float");
    for (size_t k = 0; k < coordinates.size(); k += 3)
        particles.frames[0].positions.emplace_back(coordinates[k], coordinates[k + 1], coordinates[k + 2]);
    return particles;
}

}  // namespace decant
