// CSV and XYZ files, as spreadsheets, ParaView and scripts write them.

#include <fmt/format.h>

#include "sim/formats/readers.hpp"
#include "sim/io/table.hpp"

namespace decant {
namespace {

class TableReader {
public:
    explicit TableReader(std::string name) : name_(std::move(name)) {}

    PointCloud read(std::string_view text) {
        for (ByteReader lines(text, name_); !lines.rest().empty();) {
            ++line_number_;
            const std::string_view line = lines.line();
            const std::string_view content = trimmed(line, " \t,;");
            if (content.empty() || content.starts_with("sep=")) continue;
            if (is_comment(content)) {
                if (cloud_.positions.empty() && !has_header_) read_header(trimmed(line, "#/ "));
            } else if (has_header_ || !cloud_.positions.empty() || !read_preamble(line, lines)) {
                read_row(line);
            }
        }
        if (promised_ && *promised_ != cloud_.positions.size()) {
            fail(fmt::format("the first line promises {} particles, but {} follow", *promised_,
                             cloud_.positions.size()));
        }
        if (cloud_.positions.empty() && !has_header_ && !promised_) fail("it has no rows of x, y and z");
        return std::move(cloud_);
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(fmt::format("{}:{}: {}", name_, line_number_, cause));
    }

    bool read_header(std::string_view line) {
        const Cells names = split_cells(line, separator_of(line));
        std::array<int, 6> columns = {-1, -1, -1, -1, -1, -1};
        for (int column = 0; column < std::ssize(names); ++column) {
            if (const int role = column_role(names[column]); role >= 0 && columns[role] < 0) columns[role] = column;
        }
        has_header_ = std::min({columns[0], columns[1], columns[2]}) >= 0;
        if (has_header_) columns_ = columns;
        const auto velocities =
            std::count_if(columns.begin() + 3, columns.end(), [](int column) { return column >= 0; });
        if (has_header_ && velocities == 2) fail("it has columns for only two of the velocity's three components");
        return has_header_;
    }

    /// Whether the line comes before the particles: names of columns, or an XYZ file's count and title.
    bool read_preamble(std::string_view line, ByteReader& lines) {
        if (read_header(line)) return true;
        const Cells cells = split_cells(line, separator_of(line));
        if (cells.size() == 1 && !promised_ && parse_number(cells[0])) {
            promised_ = parse_count(lines, cells[0]);
            const Cells title = split_cells(ByteReader(lines).line(), ' ');
            if (title.size() < 3 ||
                !std::ranges::all_of(title, [](auto cell) { return number_in(cell).has_value(); })) {
                lines.line();
                ++line_number_;
            }
            return true;
        }
        const auto numbers = std::ranges::count_if(cells, [](auto cell) { return number_in(cell).has_value(); });
        if (numbers < 3 && !number_in(cells[0])) {
            title_ = line;
            title_line_number_ = line_number_;
            return true;
        }
        // Text with a name for every column is a header, and guessing what it means could misread the file.
        if (!title_.empty() && split_cells(title_, separator_of(title_)).size() == cells.size()) {
            line_number_ = title_line_number_;
            fail("no columns called x, y and z are in " + excerpt(title_));
        }
        if (!number_in(cells[0])) columns_ = {1, 2, 3, -1, -1, -1};  // after an element's symbol
        return false;
    }

    void read_row(std::string_view line) {
        if (separator_ == 0) separator_ = separator_of(line);
        const Cells cells = split_cells(line, separator_);
        if (cloud_.positions.empty()) row_cells_ = cells.size();
        if (cells.size() != row_cells_)
            fail(fmt::format("this row has {} values, and the first has {}", cells.size(), row_cells_));
        const auto value = [&](int role) {
            const auto column = static_cast<size_t>(columns_[role]);
            if (column >= cells.size())
                fail(fmt::format("this row has {} values, and needs {}", cells.size(), column + 1));
            const std::optional<double> number = number_in(cells[column]);
            if (!number || !std::isfinite(*number))
                fail(fmt::format("{} in column {} is not a finite number", excerpt(cells[column]), column + 1));
            return *number;
        };
        cloud_.positions.push_back({value(0), value(1), value(2)});
        if (std::min({columns_[3], columns_[4], columns_[5]}) >= 0)
            cloud_.velocities.push_back({value(3), value(4), value(5)});
    }

    std::string name_;
    long line_number_ = 0;
    std::string_view title_;  ///< the last line of text above the particles
    long title_line_number_ = 0;
    char separator_ = 0;
    bool has_header_ = false;
    size_t row_cells_ = 0;
    std::array<int, 6> columns_ = {0, 1, 2, -1, -1, -1};
    std::optional<size_t> promised_;
    PointCloud cloud_;
};

}  // namespace

PointCloud read_table(ByteReader file) {  // NOLINT(performance-unnecessary-value-param): as every reader takes it
    return TableReader(file.source_name()).read(table_text(file));
}

/// Text, or bare float triples as splashsurf has them.
PointCloud read_xyz(ByteReader file) {
    constexpr size_t point_bytes = 3 * sizeof(float);
    const std::string_view bytes = file.rest();
    const auto is_wide_letter = [](unsigned char byte) {
        return byte == 0 || std::isprint(byte) != 0 || std::isspace(byte) != 0;
    };
    const std::string_view past_mark = bytes.substr(std::min<size_t>(4, bytes.size()), 256);
    const bool is_wide_text =
        std::ranges::all_of(past_mark, is_wide_letter) && bytes.find('\n') != std::string_view::npos;
    if (!is_binary(bytes) || is_wide_text) return read_table(std::move(file));
    if (bytes.size() % point_bytes != 0)
        file.fail("it is neither text nor a whole number of float triples; is it cut short?");
    return {NumberFormat(file, "float", std::endian::little).read_vectors(file, bytes.size() / point_bytes), {}};
}

}  // namespace decant
