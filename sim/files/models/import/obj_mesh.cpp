#include <fmt/format.h>

#include <charconv>

#include "sim/files/models/import/mesh_formats.hpp"
#include "sim/files/tables/cells.hpp"

namespace decant {
namespace {

class ObjReader {
public:
    explicit ObjReader(const ByteReader& file) : name_(file.source_name()) {
        const std::string text = table_text(file);
        for (ByteReader lines = file.part(text); !lines.rest().empty();) {
            const std::string statement = next_statement(lines);
            ByteReader words(statement, "");
            const std::string keyword = lower_case(words.word());
            if (keyword == "v") read_vertex(words);
            if (keyword == "f" || keyword == "fo") read_face(words);
        }
    }

    Polygons polygons;

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(fmt::format("{}:{}: {}", name_, line_number_, cause));
    }

    /// Without its comment. A backslash joins the next line to it.
    std::string next_statement(ByteReader& lines) {
        for (std::string statement;; statement.back() = ' ') {
            ++line_number_;
            const std::string_view line = lines.line();
            statement += trimmed(line.substr(0, line.find('#')), " \t");
            if (!statement.ends_with('\\')) return statement;
        }
    }

    /// Further numbers are a colour, or a weight that only rational curves use.
    void read_vertex(ByteReader& words) {
        dvec3 position(0);
        for (int axis = 0; axis < 3; ++axis) {
            const std::string_view word = words.word();
            if (word.empty()) fail("a vertex needs three numbers; is the file cut short?");
            const std::optional<double> number = number_in(trimmed(word, ","));
            if (!number) fail(excerpt(word) + " is not a number");
            position[axis] = *number;
        }
        polygons.vertices.emplace_back(position);
    }

    /// Vertices count from 1, or backward from the last one so far.
    void read_face(ByteReader& words) {
        for (std::string_view word = words.word(); !word.empty(); word = words.word()) {
            const std::string_view number = trimmed(word.substr(0, word.find('/')), "+");
            int32_t index = 0;
            if (std::from_chars(number.begin(), number.end(), index).ptr != number.end() || index == 0)
                fail(excerpt(word) + " is not the number of a vertex, which counts from 1");
            polygons.indices.push_back(index > 0 ? index - 1 : std::ssize(polygons.vertices) + index);
        }
        polygons.end_face();
    }

    std::string name_;
    long line_number_ = 0;
};

}  // namespace

Corners read_obj_mesh(const ByteReader& file) { return triangulate(ObjReader(file).polygons, file); }

}  // namespace decant
