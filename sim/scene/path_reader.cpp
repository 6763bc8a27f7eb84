#include "sim/scene/path_reader.hpp"

#include <fmt/format.h>

#include "sim/io/files.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/scene/path_columns.hpp"

namespace decant {
namespace {

constexpr size_t max_path_bytes = size_t{256} << 20U;

bool is_number(std::string_view cell) { return number_in(cell).has_value(); }

/// Turns a table into keyframes, line by line. Its errors have no place in them.
class PathReader {
public:
    PathReader(UpAxis up, vec3 rotation_degrees) : up_(up), rotation_degrees_(rotation_degrees) {}

    void read_line(std::string_view line) {
        const std::string_view content = trimmed(line, " \t,;");
        if (content.empty() || content.starts_with("sep=")) return;
        if (is_comment(content) || content.starts_with('%')) {
            if (!columns_) read_comment(trimmed(line, "#%/ "));
        } else if (columns_) {
            if (!keyframes.empty() || !adopt_units(line)) read_row(line);
        } else {
            read_preamble(line);
        }
    }

    std::vector<Keyframe> keyframes;

private:
    static Cells names_in(std::string_view line) { return with_units_joined(split_cells(line, separator_of(line))); }

    /// Words that merely mention x, y and z must not be taken for a header, so it is checked against the first row.
    void read_comment(std::string_view text) { comments_.push_back(text.substr(text.find(": ") + 1)); }

    void read_preamble(std::string_view line) {
        const Cells cells = split_cells(line, separator_of(line));
        const auto numbers = std::ranges::count_if(cells, is_number);
        if (numbers < 3) {
            adopt_header(names_in(line));
            title_ = line;
            return;
        }
        for (const std::string_view comment : comments_) {
            if (!columns_ && names_in(comment).size() == cells.size()) adopt_header(names_in(comment));
        }
        if (!columns_ && names_in(title_).size() >= cells.size())
            throw InputError("no columns named t, x, y and z are in the header " + excerpt(title_));
        if (!columns_) columns_ = path_columns_in_order(cells.size());
        read_row(line);
    }

    void adopt_header(const Cells& names) {
        columns_ = path_columns_named(names);
        name_count_ = columns_ ? names.size() : 0;
    }

    bool adopt_units(std::string_view line) {
        const std::optional<PathColumns> columns = with_units(*columns_, split_cells(line, separator_of(line)));
        if (columns) columns_ = columns;
        return columns.has_value();
    }

    void read_row(std::string_view line) {
        if (separator_ == 0) separator_ = separator_of(line);
        Cells cells = split_cells(line, separator_);
        while (cells.size() > name_count_ && cells.back().empty()) cells.pop_back();
        if (name_count_ == 0) name_count_ = cells.size();
        if (cells.size() != name_count_)
            throw InputError(
                fmt::format("this row has {} values, and the table has {} columns", cells.size(), name_count_));
        const auto value = [&](const PathColumn& column) {
            const std::optional<double> number = number_in(cells[column.index]);
            if (number && std::isfinite(*number)) return *number;
            throw InputError(
                fmt::format("{} in column {} is not a finite number", excerpt(cells[column.index]), column.index + 1));
        };
        Keyframe key{time_of(value(columns_->time)), {}, rotation_degrees_, Ease::linear};
        dvec3 position;
        for (int axis = 0; axis < 3; ++axis)
            position[axis] = value(columns_->position[axis]) * columns_->position[axis].unit.value_or(1);
        constexpr double furthest_m = 1e6;
        if (!(length(position) <= furthest_m)) throw InputError("this position is over 1000 km from the origin");
        key.position = with_y_up(position);
        if (const auto& parts = columns_->quaternion)
            key.rotation = angles_of({value((*parts)[0]), value((*parts)[1]), value((*parts)[2])}, value((*parts)[3]));
        add(key);
    }

    [[nodiscard]] dvec3 with_y_up(dvec3 vector) const {
        return up_ == UpAxis::z ? dvec3(vector.x, vector.z, -vector.y) : vector;
    }

    [[nodiscard]] vec3 angles_of(dvec3 imaginary, double real) const {
        const glm::dquat turn(real, with_y_up(imaginary));
        constexpr double max_rounding = 0.05;
        if (!(std::abs(length(turn) - 1) <= max_rounding))
            throw InputError(
                fmt::format("this quaternion has a length of {:.3g}, and a rotation's is 1", length(turn)));
        // Angles near zero keep a float's precision, and keyframed_pose() takes the short way round a path.
        return degrees_of(normalize(turn), vec3(0));
    }

    /// The first row decides the unit, and whether the times are the scene's own or a clock's.
    double time_of(double written) {
        if (keyframes.empty()) {
            constexpr double latest_unix_time_s = 1e11;
            constexpr double latest_start_s = 10;
            time_unit_s_ = columns_->time.unit.value_or(1);
            while (!columns_->time.unit && written * time_unit_s_ > latest_unix_time_s) time_unit_s_ /= 1000;
            time_origin_ = written < 0 || written * time_unit_s_ > latest_start_s ? written : 0;
        }
        return (written - time_origin_) * time_unit_s_;
    }

    void add(const Keyframe& key) {
        if (keyframes.empty() && key.time > 0) keyframes.push_back({0, key.position, key.rotation, Ease::linear});
        // Loggers repeat a row when nothing new has come.
        if (!keyframes.empty() && key == keyframes.back()) return;
        if (!keyframes.empty() && !(key.time > keyframes.back().time && std::isfinite(key.time)))
            throw InputError("each row's time must be after the last one's");
        keyframes.push_back(key);
    }

    UpAxis up_;
    vec3 rotation_degrees_;
    std::vector<std::string_view> comments_;
    std::string_view title_;  ///< the last line of text above the rows
    std::optional<PathColumns> columns_;
    size_t name_count_ = 0;
    char separator_ = 0;
    double time_unit_s_ = 1;
    double time_origin_ = 0;
};

}  // namespace

std::vector<Keyframe> read_path(const BodyPath& path, vec3 rotation_degrees) {
    return parse_path(read_file(path.file, max_path_bytes), path, rotation_degrees);
}

std::vector<Keyframe> parse_path(std::string_view bytes, const BodyPath& path, vec3 rotation_degrees) {
    const std::string text = table_text({bytes, path.file});
    PathReader reader(path.up, rotation_degrees);
    long line_number = 0;
    for (ByteReader lines(text, path.file); !lines.rest().empty();) {
        ++line_number;
        try {
            reader.read_line(lines.line());
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}:{}: {}", path.file, line_number, error.what()));
        }
    }
    if (reader.keyframes.empty()) throw InputError(path.file + ": it has no rows of time, x, y and z");
    return std::move(reader.keyframes);
}

}  // namespace decant
