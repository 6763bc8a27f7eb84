// Legacy VTK files, up to version 5.1.

#include "sim/formats/readers.hpp"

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

    PointCloud read() {
        bool has_points = false;
        for (std::string word = keyword(); !word.empty(); word = keyword()) {
            if (word == "points") {
                const size_t points = count();
                cloud_.positions = numbers(file_.word()).read_vectors(file_, points);
                has_points = true;
            } else if (!skip_structure(word) && !read_attribute(word)) {
                file_.fail("a VTK keyword was expected, not " + excerpt(word));
            }
        }
        if (!has_points) file_.fail("it has no POINTS");
        return std::move(cloud_);
    }

private:
    /// The next word that is not metadata, which runs to a blank line.
    std::string keyword() {
        std::string word = lower_case(file_.word());
        for (; word == "metadata"; word = lower_case(file_.word())) {
            for (file_.line(); !file_.line().empty();) continue;
        }
        return word;
    }

    size_t count() { return parse_count(file_, file_.word()); }

    /// Ends the header's line, since the numbers start on the next.
    NumberFormat numbers(std::string_view type) {
        file_.line();
        return {file_, type, order_};
    }

    bool skip_structure(const std::string& word) {
        if (word == "dataset" || word == "dimensions") {
            file_.line();
        } else if (word == "cells" || word == "vertices" || word == "lines" || word == "polygons" ||
                   word == "triangle_strips") {
            const size_t offsets = count();
            const size_t indices = count();
            const NumberFormat integers = numbers("int");
            if (!file_.rest().starts_with("OFFSETS")) {
                integers.skip(file_, indices);
                return true;
            }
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
                const std::string array = keyword();
                const size_t components = count();
                const size_t tuples = count();
                read_array(array, numbers(file_.word()), components, tuples);
            }
        } else if (word == "scalars") {
            const NumberFormat format(file_, file_.word(), order_);
            ByteReader rest_of_line = file_.part(file_.line());
            const std::string_view components = rest_of_line.word();
            if (file_.rest().starts_with("LOOKUP_TABLE")) file_.line();
            read_array(name, format, components.empty() ? 1 : parse_count(file_, components), tuples_);
        } else if (word == "vectors" || word == "normals" || word == "tensors" || word.ends_with("_ids")) {
            read_array(name, numbers(file_.word()), word == "tensors" ? 9 : (word.ends_with("_ids") ? 1 : 3), tuples_);
        } else if (word == "color_scalars" || word == "lookup_table" || word == "texture_coordinates") {
            const size_t size = count();
            const NumberFormat format = numbers(word == "texture_coordinates" ? file_.word() : "unsigned_char");
            format.skip(file_, size * (word == "lookup_table" ? 4 : tuples_));
        } else {
            return false;
        }
        return true;
    }

    void read_array(std::string_view name, const NumberFormat& format, size_t components, size_t tuples) {
        if (is_point_data_ && components == 3 && names_velocity(name)) {
            cloud_.velocities = format.read_vectors(file_, tuples);
        } else {
            format.skip(file_, components * tuples);
        }
    }

    ByteReader file_;
    std::optional<std::endian> order_;
    PointCloud cloud_;
    size_t tuples_ = 0;
    bool is_point_data_ = false;
};

}  // namespace

PointCloud read_vtk(ByteReader file) { return VtkReader(std::move(file)).read(); }

}  // namespace decant
