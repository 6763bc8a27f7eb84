// Legacy VTK files, up to version 5.1.

#include "sim/files/io/number_format.hpp"
#include "sim/files/io/text.hpp"
#include "sim/files/particles/point_arrays.hpp"
#include "sim/files/particles/readers.hpp"

namespace decant {
namespace {

class VtkReader {
public:
    explicit VtkReader(ByteReader file) : file_(std::move(file)) {
        if (lower_case(file_.line().substr(0, 80)).find("vtk datafile") == std::string::npos) {
            file_.fail("it is not a legacy VTK file, which begins with \"# vtk DataFile\"");
        }
        file_.line();
        const std::string encoding = keyword();
        if (encoding != "ascii" && encoding != "binary") file_.fail("its third line must say ASCII or BINARY");
        if (encoding == "binary") order_ = std::endian::big;
    }

    ParticleFile read(const ColumnChoice& choice) {
        std::optional<std::vector<dvec3>> positions;
        for (std::string word = keyword(); !word.empty(); word = keyword()) {
            if (word == "points") {
                const size_t points = count();
                positions = numbers(file_.word()).read_vectors(file_, points);
                last_components_ = 3;
            } else if (!skip_structure(word) && !read_attribute(word)) {
                file_.fail("a VTK keyword was expected, not " + excerpt(word));
            }
        }
        if (!positions) file_.fail("it has no POINTS");
        FoundVelocity velocity = find_velocity(point_arrays_, choice, file_);
        if (velocity.values.empty() && has_cell_vectors_) velocity.note += unread_cells_note;
        ParticleFile particles{{}, {velocity.note}};
        particles.frames.push_back({std::move(*positions), std::move(velocity.values)});
        return particles;
    }

private:
    /// The next word that is not metadata, which runs to a blank line.
    std::string_view next_word() {
        std::string_view word = file_.word();
        for (; lower_case(word) == "metadata"; word = file_.word()) {
            file_.line();
            for (std::string_view line = file_.line(); !line.empty(); line = file_.line()) {
                if (line == "COMPONENT_NAMES") skip_lines(last_components_);  // those with no name are blank
            }
        }
        return word;
    }

    std::string keyword() { return lower_case(next_word()); }

    [[nodiscard]] bool is_next(std::string_view word) const {
        return lower_case(file_.part(file_.rest().substr(0, 256)).word()) == word;
    }

    size_t count() { return parse_count(file_, file_.word()); }

    void skip_lines(size_t lines) {
        file_.expect(lines, 1);
        for (size_t k = 0; k < lines; ++k) file_.line();
    }

    /// Ends the header's line, since the values start on the next.
    std::string_view type_name() {
        const std::string_view type = file_.word();
        file_.line();
        return type;
    }

    NumberFormat numbers(std::string_view type) {
        file_.line();
        return {file_, type, order_};
    }

    bool skip_structure(const std::string& word) {
        if (word == "dataset" || word == "dimensions") {
            if (is_next("structured_points") || is_next("rectilinear_grid"))
                file_.fail("it holds values on a grid, and no particles");
            file_.line();
        } else if (is_listed(word, "cells vertices lines polygons triangle_strips")) {
            const size_t offsets = count();
            const size_t indices = count();
            const NumberFormat integers = numbers("int");
            if (!is_next("offsets")) {
                integers.skip(file_, indices);
                return true;
            }
            last_components_ = 1;
            for (const size_t length : {offsets, indices}) {
                keyword();
                numbers(file_.word()).skip(file_, length);
            }
        } else if (word == "cell_types") {
            const size_t cells = count();
            numbers("int").skip(file_, cells);
        } else if (word == "point_data" || word == "cell_data") {
            tuples_ = count();
            is_point_data_ = word == "point_data";
        } else {
            return false;
        }
        return true;
    }

    bool read_attribute(const std::string& word) {
        const std::string_view name = file_.word();
        if (word == "field") {
            for (size_t arrays = count(); arrays > 0; --arrays) {
                const std::string_view array = next_word();
                if (array == "NULL_ARRAY") continue;
                const size_t components = count();
                const size_t tuples = count();
                read_array(array, type_name(), components, tuples);
            }
        } else if (word == "scalars") {
            const std::string_view type = file_.word();
            const std::string_view components = file_.part(file_.line()).word();
            if (is_next("lookup_table")) {
                file_.word();
                file_.line();
            }
            read_array(name, type, components.empty() ? 1 : parse_count(file_, components), tuples_);
        } else if (const size_t components = fixed_components(word); components > 0) {
            read_array(name, type_name(), components, tuples_);
        } else if (is_listed(word, "color_scalars lookup_table texture_coordinates")) {
            last_components_ = count();
            const NumberFormat format = numbers(word == "texture_coordinates" ? file_.word() : "unsigned_char");
            format.skip(file_, values_in(last_components_, word == "lookup_table" ? 4 : tuples_));
        } else {
            return false;
        }
        return true;
    }

    static size_t fixed_components(const std::string& word) {
        if (word == "vectors" || word == "normals") return 3;
        if (word == "tensors") return 9;
        if (word == "tensors6") return 6;
        return word.ends_with("_ids") || word == "edge_flags" ? 1 : 0;
    }

    [[nodiscard]] size_t values_in(size_t components, size_t tuples) const {
        if (components > 0 && tuples > SIZE_MAX / 16 / components) file_.fail("an array is too large to be true");
        return components * tuples;
    }

    void read_array(std::string_view name, std::string_view type, size_t components, size_t tuples) {
        const size_t values = values_in(components, tuples);
        const std::string kind = lower_case(type);
        last_components_ = components;
        if (kind == "variant" || (kind.ends_with("string") && !order_)) {
            skip_lines(values);
        } else if (kind.ends_with("string")) {
            for (size_t k = 0; k < values; ++k) skip_binary_string();
        } else if (kind == "bit") {
            NumberFormat(file_, "unsigned_char", order_).skip(file_, order_ ? (values + 7) / 8 : values);
        } else {
            const NumberFormat format(file_, type, order_);
            const auto read = [format, start = file_, values] {
                ByteReader bytes = start;
                return format.read(bytes, values);
            };
            if (is_point_data_) point_arrays_.push_back({percent_decoded(name), components, read});
            has_cell_vectors_ = has_cell_vectors_ || (!is_point_data_ && tuples_ > 0 && components == 3);
            format.skip(file_, values);
        }
    }

    /// The top two bits of its length say whether that takes 8, 4, 2 or 1 bytes.
    void skip_binary_string() {
        const auto first = file_.read<uint8_t>();
        size_t length = first & 0x3FU;
        for (unsigned k = 1; k < 8U >> (first >> 6U); ++k) length = length << 8U | file_.read<uint8_t>();
        file_.take(length);
    }

    ByteReader file_;
    std::optional<std::endian> order_;
    std::vector<PointArray> point_arrays_;
    size_t tuples_ = 0;
    size_t last_components_ = 0;
    bool is_point_data_ = false;
    bool has_cell_vectors_ = false;
};

}  // namespace

ParticleFile read_vtk(const ByteReader& file, const ColumnChoice& choice) {
    refuse_position_choice(choice, file);
    return VtkReader(file).read(choice);
}

}  // namespace decant
