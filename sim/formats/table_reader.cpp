// CSV and XYZ files, as spreadsheets, ParaView and scripts write them.

#include <fmt/format.h>

#include "sim/formats/readers.hpp"
#include "sim/io/text_encoding.hpp"

namespace decant {
namespace {

using Cells = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text, std::string_view letters) {
    text.remove_prefix(std::min(text.find_first_not_of(letters), text.size()));
    return text.substr(0, text.find_last_not_of(letters) + 1);
}

/// A space stands for any run of blanks.
Cells split(std::string_view line, char separator) {
    Cells cells;
    bool is_quoted = false;
    size_t start = 0;
    for (size_t at = 0; at <= line.size(); ++at) {
        const char letter = at < line.size() ? line[at] : '\n';
        is_quoted = is_quoted != (letter == '"');
        if (at < line.size() && (is_quoted || (letter != separator && (separator != ' ' || letter != '\t')))) continue;
        if (separator != ' ' || at > start) cells.push_back(trimmed(line.substr(start, at - start), " \t\"'"));
        start = at + 1;
    }
    return cells;
}

/// A spreadsheet's #N/A or #DIV/0! must not be taken for a comment, or its particle would be dropped silently.
bool starts_with_failed_formula(std::string_view line) {
    const std::string_view cell = line.substr(0, line.find_first_of(",;\t "));
    return cell == "#N/A" ||
           (cell.size() > 2 && std::string_view("!?#").find(cell.back()) != std::string_view::npos && cell[1] != '#');
}

class TableReader {
public:
    explicit TableReader(std::string name) : name_(std::move(name)) {}

    PointCloud read(std::string_view text) {
        for (ByteReader lines(text, name_); !lines.rest().empty();) {
            ++line_number_;
            const std::string_view line = lines.line();
            const std::string_view content = trimmed(line, " \t,;");
            if (content.empty() || content.starts_with("sep=")) continue;
            if ((content.starts_with('#') && !starts_with_failed_formula(content)) || content.starts_with("//")) {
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

    /// The comma is tried last, since it may be a decimal comma.
    static char separator_of(std::string_view line) {
        for (const char separator : {';', '\t', '|'}) {
            if (split(line, separator).size() >= 3) return separator;
        }
        const Cells words = split(line, ' ');
        const auto is_lone_number = [](std::string_view word) { return !word.ends_with(',') && number_in(word); };
        const bool is_spaced = words.size() >= 3 && std::ranges::all_of(words, is_lone_number);
        return is_spaced || line.find(',') == std::string_view::npos ? ' ' : ',';
    }

    static std::optional<double> number_in(std::string_view cell) {
        if (const auto number = parse_number(cell)) return number;
        std::string text(cell);
        if (constexpr std::string_view minus_sign = "\u2212"; text.starts_with(minus_sign))
            text.replace(0, minus_sign.size(), 1, '-');
        std::ranges::replace(text, ',', '.');
        std::ranges::replace(text, 'D', 'e');  // Fortran's exponent
        return parse_number(text);
    }

    bool read_header(std::string_view line) {
        const Cells names = split(line, separator_of(line));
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
        const Cells cells = split(line, separator_of(line));
        if (cells.size() == 1 && !promised_ && parse_number(cells[0])) {
            promised_ = parse_count(lines, cells[0]);
            const Cells title = split(ByteReader(lines).line(), ' ');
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
        if (!title_.empty() && split(title_, separator_of(title_)).size() == cells.size()) {
            line_number_ = title_line_number_;
            fail("no columns called x, y and z are in " + excerpt(title_));
        }
        if (!number_in(cells[0])) columns_ = {1, 2, 3, -1, -1, -1};  // after an element's symbol
        return false;
    }

    void read_row(std::string_view line) {
        if (separator_ == 0) separator_ = separator_of(line);
        const Cells cells = split(line, separator_);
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

bool is_binary(std::string_view text) {
    return std::ranges::any_of(text.substr(0, 4096), [](unsigned char letter) { return letter < '\t'; });
}

}  // namespace

PointCloud read_table(ByteReader file) {  // NOLINT(performance-unnecessary-value-param): as every reader takes it
    std::string text = to_utf8(std::string(file.rest()), file.source_name());
    if (is_binary(text)) file.fail("it is not a text file");
    if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
    if (text.ends_with('\x1a')) text.pop_back();  // the end mark of DOS
    return TableReader(file.source_name()).read(text);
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
