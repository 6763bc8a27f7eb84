#include "sim/scene/path_reader.hpp"

#include <fmt/format.h>

#include "sim/files/io/files.hpp"
#include "sim/files/tables/table.hpp"
#include "sim/scene/geometry.hpp"

namespace decant {
namespace {

constexpr size_t max_path_bytes = size_t{256} << 20U;

struct PathColumns {
    size_t time;
    Triple position;
    std::optional<NamedVector> rotation;
};

/// A table with no header is in the order of the TUM format.
Header path_header(const Table& table, const TableColumns& columns, const TableReport& report) {
    const std::optional<Header> header = columns.header(Quantity::body_position);
    if (header && columns.fit(header->names)) return *header;
    // A comment may merely mention x, y and z.
    if (header && !is_comment(content_of(header->line))) {
        report.fail(table.rows[0], fmt::format("this row has {} values, and the header names {}", columns.count(),
                                               header->names.size()));
    }
    if (const auto unknown = columns.unknown_header(); unknown && !is_comment(content_of(unknown->line)))
        report.fail(unknown->line, "no columns named t, x, y and z are in the header " + excerpt(unknown->line.text));
    if (columns.count() != 4 && columns.count() != 8) {
        report.fail(
            table.rows[0],
            fmt::format(
                "this row has {} values; with no header it needs t, x, y and z, and may go on with qx, qy, qz and qw",
                columns.count()));
    }
    Names names = {"t", "x", "y", "z", "qx", "qy", "qz", "qw"};
    names.resize(columns.count());
    return {table.rows[0], names};
}

/// Those that are called just that, or else those with such a word in their name.
std::vector<size_t> time_columns(const Names& names) {
    std::vector<size_t> exact, loose;
    for (size_t column = 0; column < names.size(); ++column) {
        const ColumnName name(names[column]);
        const bool is_one_word = name.words.size() == 1;
        if (is_one_word && name.has_any("t time timestamp stamp")) exact.push_back(column);
        if (name.has_any(is_one_word ? "seconds secs sec" : "time timestamp stamp")) loose.push_back(column);
    }
    return exact.empty() ? loose : exact;
}

PathColumns path_columns(const Header& header, const TableReport& report) {
    const Names& names = header.names;
    const auto refuse_both = [&](size_t one, size_t other, std::string_view role) {
        report.fail(header.line, fmt::format("both {} and {} could be {}; give the right one that name",
                                             excerpt(names[one]), excerpt(names[other]), role));
    };
    const auto only_vector = [&](Quantity quantity, std::string_view role) -> std::optional<NamedVector> {
        const std::vector<NamedVector> found = find_vectors(names, quantity);
        if (found.size() > 1) refuse_both(found[0].columns[0], found[1].columns[0], role);
        return found.empty() ? std::nullopt : std::optional(found[0]);
    };
    const std::vector<size_t> times = time_columns(names);
    if (times.empty()) report.fail(header.line, "no column is named t");
    if (times.size() > 1) refuse_both(times[0], times[1], "t");
    const PathColumns columns{times[0], only_vector(Quantity::body_position, "x")->columns,
                              only_vector(Quantity::body_rotation, "qx")};
    if (columns.rotation && columns.rotation->w) return columns;

    std::vector<size_t> turning = named_components(names, Quantity::body_rotation);
    for (size_t column = 0; column < names.size(); ++column) {
        const ColumnName name(names[column]);
        const bool is_angle = name.has_any("roll pitch yaw euler deg rad degrees radians q0 q1 q2 q3 q4") ||
                              is_listed(name.unit, "deg rad degrees radians");
        if (is_angle && name.unit != "s" && !name.unit.ends_with(" s") && !name.has_any("vel velocity angular rate"))
            turning.push_back(column);
    }
    if (turning.empty()) return columns;
    report.fail(header.line,
                fmt::format("{} turns the body, but no column is named qw. Tools differ on angles, so give "
                            "a quaternion in columns named qx, qy, qz and qw",
                            excerpt(names[turning[0]])));
}

/// Adds a keyframe for each row.
class PathReader {
public:
    PathReader(const Table& table, const TableReport& report, UpAxis up, vec3 rotation_degrees)
        : report_(report), up_(up) {
        const TableColumns cells(table, report);
        const Header header = path_header(table, cells, report);
        const PathColumns columns = path_columns(header, report);
        const Cells units = table.units ? cells.split(*table.units) : Cells();
        // A unit in the row under the header must be known. Brackets after a name may hold something else.
        const auto unit_of = [&](size_t column, const auto& size_of) {
            const Names words = ColumnName(column < units.size() ? units[column] : "").words;
            if (words.empty()) return size_of(ColumnName(header.names[column]).unit);
            if (words.size() > 1 || !size_of(words[0]))
                report.fail(*table.units, excerpt(units[column]) + " is neither a number nor a known unit");
            return size_of(words[0]);
        };
        time_unit_s_ = unit_of(columns.time, time_unit_s);
        dvec3 unit_m;
        for (int axis = 0; axis < 3; ++axis) unit_m[axis] = unit_of(columns.position[axis], length_unit_m).value_or(1);

        cells.for_each_row([&](const TextLine& row, const auto& number_at) {
            const auto vector_in = [&](const Triple& at) {
                return dvec3{number_at(at[0]), number_at(at[1]), number_at(at[2])};
            };
            Keyframe key{time_of(number_at(columns.time)), {}, rotation_degrees, Ease::linear};
            const dvec3 position = vector_in(columns.position) * unit_m;
            constexpr double furthest_m = 1e6;
            if (!(length(position) <= furthest_m)) report.fail(row, "this position is over 1000 km from the origin");
            key.position = with_y_up(position);
            if (columns.rotation)
                key.rotation = angles_of(row, vector_in(columns.rotation->columns), number_at(*columns.rotation->w));
            add(row, key);
        });
    }

    std::vector<Keyframe> keyframes;

private:
    [[nodiscard]] dvec3 with_y_up(dvec3 vector) const {
        return up_ == UpAxis::z ? dvec3(vector.x, vector.z, -vector.y) : vector;
    }

    [[nodiscard]] vec3 angles_of(const TextLine& row, dvec3 imaginary, double real) const {
        const glm::dquat turn(real, with_y_up(imaginary));
        constexpr double max_rounding = 0.05;
        if (!(std::abs(length(turn) - 1) <= max_rounding))
            report_.fail(row,
                         fmt::format("this quaternion has a length of {:.3g}, and a rotation's is 1", length(turn)));
        // Angles near zero keep a float's precision, and keyframed_pose() takes the short way round a path.
        return degrees_of(normalize(turn), vec3(0));
    }

    /// The first row decides the unit, and whether the times are the scene's own or a clock's.
    double time_of(double written) {
        if (keyframes.empty()) {
            constexpr double latest_unix_time_s = 1e11;
            constexpr double latest_start_s = 10;
            const bool has_unit = time_unit_s_.has_value();
            time_unit_s_ = time_unit_s_.value_or(1);
            while (!has_unit && written * *time_unit_s_ > latest_unix_time_s) *time_unit_s_ /= 1000;
            time_origin_ = written < 0 || written * *time_unit_s_ > latest_start_s ? written : 0;
        }
        return (written - time_origin_) * *time_unit_s_;
    }

    void add(const TextLine& row, const Keyframe& key) {
        if (keyframes.empty() && key.time > 0) keyframes.push_back({0, key.position, key.rotation, Ease::linear});
        // Loggers repeat a row when nothing new has come.
        if (!keyframes.empty() && key == keyframes.back()) return;
        if (!keyframes.empty() && !(key.time > keyframes.back().time && std::isfinite(key.time)))
            report_.fail(row, "each row's time must be after the last one's");
        keyframes.push_back(key);
    }

    const TableReport& report_;
    UpAxis up_;
    std::optional<double> time_unit_s_;
    double time_origin_ = 0;
};

}  // namespace

std::vector<Keyframe> read_path(const BodyPath& path, vec3 rotation_degrees) {
    return parse_path(read_file(path.file, max_path_bytes), path, rotation_degrees);
}

std::vector<Keyframe> parse_path(std::string_view bytes, const BodyPath& path, vec3 rotation_degrees) {
    const std::string text = table_text({bytes, path.file});
    TableReport report{path.file, {}};
    const Table table = read_table(lines_of(text), Quantity::body_position, report);
    if (table.rows.empty()) throw InputError(path.file + ": it has no rows of time, x, y and z");
    return PathReader(table, report, path.up, rotation_degrees).keyframes;
}

}  // namespace decant
