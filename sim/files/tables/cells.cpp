#include "sim/files/tables/cells.hpp"

#include "sim/files/io/text_encoding.hpp"

namespace decant {
namespace {

/// A spreadsheet's #N/A or #DIV/0! must not be taken for a comment, or its particle would be dropped silently.
bool starts_with_failed_formula(std::string_view line) {
    const std::string_view cell = line.substr(0, line.find_first_of(",;\t "));
    return cell == "#N/A" ||
           (cell.size() > 2 && std::string_view("!?#").find(cell.back()) != std::string_view::npos && cell[1] != '#');
}

}  // namespace

bool is_binary(std::string_view bytes) {
    return std::ranges::any_of(bytes.substr(0, 4096), [](unsigned char letter) { return letter < '\t'; });
}

std::string table_text(const ByteReader& file) {
    std::string text = to_utf8(std::string(file.rest()), file.source_name());
    // Later lines may hold any byte, since ParaView writes an array of chars as it is.
    if (is_binary(ByteReader(text, "").line())) file.fail("it is not a text file");
    if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
    if (text.ends_with('\x1a')) text.pop_back();  // the end mark of DOS
    return text;
}

bool is_comment(std::string_view line) {
    return (line.starts_with('#') && !starts_with_failed_formula(line)) || line.starts_with("//") ||
           line.starts_with('%') || line.starts_with('!');
}

Cells split_cells(std::string_view line, char separator) {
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

/// The comma is tried last, since it may be a decimal comma.
char separator_of(std::string_view line) {
    for (const char separator : {';', '\t', '|'}) {
        if (split_cells(line, separator).size() >= 3) return separator;
    }
    const Cells words = split_cells(line, ' ');
    const auto is_lone_number = [](std::string_view word) { return !word.ends_with(',') && number_in(word); };
    const bool is_spaced = words.size() >= 3 && std::ranges::all_of(words, is_lone_number);
    return is_spaced || line.find(',') == std::string_view::npos ? ' ' : ',';
}

std::optional<double> number_in(std::string_view cell) {
    if (const auto number = parse_number(cell)) return number;
    std::string text(cell);
    if (constexpr std::string_view minus_sign = "\u2212"; text.starts_with(minus_sign))
        text.replace(0, minus_sign.size(), 1, '-');
    std::ranges::replace(text, ',', '.');
    std::ranges::replace(text, 'D', 'e');  // Fortran's exponent
    return parse_number(text);
}

}  // namespace decant
