#include "sim/scene/json_document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "sim/core/error.hpp"

namespace decant {
namespace {

using nlohmann::json;

constexpr size_t max_nesting = 64;

/// Overwrites comments and trailing commas with spaces, so that everything else keeps its place.
std::string with_extensions_blanked(std::string text, std::vector<JsonDocument::Comment>& comments) {
    size_t last_comma = std::string::npos;
    for (size_t at = 0; at < text.size(); ++at) {
        const bool line_comment = text.compare(at, 2, "//") == 0;
        if (line_comment || text.compare(at, 2, "/*") == 0) {
            const size_t close = line_comment ? text.find_first_of("\r\n", at) : text.find("*/", at + 2);
            if (close == std::string::npos && !line_comment) break;  // the parser reports it
            const size_t end = line_comment ? std::min(close, text.size()) : close + 2;
            comments.push_back({at, text.substr(at, end - at)});
            text.replace(at, end - at, end - at, ' ');
            at = end - 1;
            continue;
        }
        const char letter = text[at];
        if (std::isspace(static_cast<unsigned char>(letter)) != 0) continue;
        if ((letter == ']' || letter == '}') && last_comma != std::string::npos) text[last_comma] = ' ';
        last_comma = letter == ',' ? at : std::string::npos;
        if (letter != '"') continue;
        for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
    }
    return text;
}

/// The parser's own explanation, without its error number, place and echo of the input.
std::string syntax_cause(const std::string& message) {
    const size_t dash = message.find(" - ");
    std::string cause = message.substr(dash != std::string::npos ? dash + 3 : message.find("] ") + 2);
    const size_t echo = cause.find("; last read");
    if (echo != std::string::npos) {
        const size_t expectation = cause.rfind("; expected");
        cause = cause.substr(0, echo) + (expectation != std::string::npos ? cause.substr(expectation) : "");
    }
    if (cause.find("UTF-8") != std::string::npos) cause += "; save the file as UTF-8";
    if (cause.starts_with("invalid literal")) cause += "; keys and text need straight double quotes";
    if (cause.starts_with("unexpected string") || cause.starts_with("unexpected number") ||
        cause.starts_with("unexpected '{'")) {
        cause += "; is a comma or colon missing, or a decimal point written as a comma?";
    }
    return cause.substr(0, 200);
}

std::string list_item_key(const json& list, const std::string& key, const std::string& assignment) {
    for (size_t index = 0; index < list.size(); ++index) {
        const json& item = list[index];
        if (key == std::to_string(index) || (item.is_object() && item.contains("name") && item["name"] == key)) {
            return std::to_string(index);
        }
    }
    throw InputError(fmt::format("--set {}: the list has {} items, counted from 0, and none is \"{}\"", assignment,
                                 list.size(), key));
}

}  // namespace

/// Builds the tree from the parser's events, and notes how far the parser had read at each.
class JsonDocument::Builder : public json::json_sax_t {
public:
    explicit Builder(JsonDocument& document)
        : document_(document), text_(with_extensions_blanked(document.text_, document.comments_)), stream_(text_) {}

    void parse() { json::sax_parse(stream_, this); }

    bool null() override { return add(nullptr); }
    bool boolean(bool value) override { return add(value); }
    bool number_integer(number_integer_t value) override { return add(value); }
    bool number_unsigned(number_unsigned_t value) override { return add(value); }
    bool number_float(number_float_t value, const string_t&) override { return add(value); }
    bool string(string_t& value) override { return add(value); }
    bool binary(binary_t&) override { return false; }
    bool start_object(size_t) override { return add(json::object()); }
    bool start_array(size_t) override { return add(json::array()); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& name) override {
        key_ = name;
        key_offset_ = take_token();
        if (open_.back()->contains(name)) fail(key_offset_, fmt::format("the key \"{}\" appears twice", name));
        return true;
    }

    bool parse_error(size_t, const std::string&, const json::exception& error) override {
        fail(take_token(), syntax_cause(error.what()));
    }

private:
    [[noreturn]] void fail(size_t offset, const std::string& cause) const {
        throw InputError(document_.locate_offset(offset) + ": " + cause);
    }

    /// Where the token that was just read begins.
    size_t take_token() {
        const size_t start = std::min(text_.find_first_not_of(" \t\r\n,:", read_to_), text_.size());
        read_to_ = static_cast<size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
        return start;
    }

    bool add(json value) {
        size_t offset = take_token();
        json* node = &document_.root_;
        if (!open_.empty() && open_.back()->is_array()) {
            pointer_ /= open_.back()->size();
            node = &open_.back()->emplace_back();
        } else if (!open_.empty()) {
            pointer_ /= key_;
            offset = key_offset_;
            node = &(*open_.back())[key_];
        }
        *node = std::move(value);
        document_.offsets_[pointer_.to_string()] = offset;
        if (node->is_structured()) {
            if (open_.size() == max_nesting) fail(offset, fmt::format("nested more than {} deep", max_nesting));
            open_.push_back(node);
        } else {
            pointer_ = pointer_.parent_pointer();
        }
        return true;
    }

    bool close() {
        take_token();
        open_.pop_back();
        pointer_ = pointer_.parent_pointer();
        return true;
    }

    JsonDocument& document_;
    std::string text_;
    std::istringstream stream_;
    size_t read_to_ = 0;
    std::vector<json*> open_;
    Pointer pointer_;
    std::string key_;
    size_t key_offset_ = 0;
};

JsonDocument::JsonDocument(std::string text, std::string source_name)
    : text_(std::move(text)), source_name_(std::move(source_name)) {
    if (text_.find_first_not_of(" \t\r\n") == std::string::npos) {
        throw InputError(source_name_ + ":1:1: the file is empty; the smallest scene is {\"version\": 1}");
    }
    Builder(*this).parse();
}

void JsonDocument::apply_override(const std::string& assignment) {
    const size_t equals = assignment.find('=');
    if (equals == std::string::npos || equals == 0) {
        throw InputError(fmt::format("--set {}: expected PATH=VALUE, such as liquid.spacing=0.003", assignment));
    }
    std::string path = assignment.substr(0, equals);
    std::ranges::replace(path, '[', '.');
    std::erase(path, ']');
    Pointer pointer;
    json* node = &root_;
    std::istringstream keys(path);
    for (std::string key; std::getline(keys, key, '.');) {
        if (node->is_array()) {
            key = list_item_key(*node, key, assignment);
            node = &(*node)[std::stoul(key)];
        } else if (node->is_object() || node->is_null()) {
            node = &(*node)[key];
        } else {
            throw InputError(fmt::format("--set {}: a plain value has no part \"{}\"", assignment, key));
        }
        pointer /= key;
        if (node->is_null()) overrides_[pointer.to_string()] = assignment;
    }
    const std::string value = assignment.substr(equals + 1);
    *node = json::accept(value) ? JsonDocument(value, "--set " + path).root_ : json(value);
    overrides_[pointer.to_string()] = assignment;
    std::erase_if(offsets_, [&](const auto& entry) { return entry.first.starts_with(pointer.to_string() + "/"); });
}

std::string JsonDocument::locate_offset(size_t offset) const {
    int line = 1;
    int column = 1;
    for (size_t at = 0; at < offset; ++at) {
        const bool ends_line = text_[at] == '\n' || (text_[at] == '\r' && text_[at + 1] != '\n');
        const bool continues_letter = (static_cast<unsigned char>(text_[at]) & 0xC0U) == 0x80U;
        line += ends_line ? 1 : 0;
        column = ends_line ? 1 : column + (continues_letter ? 0 : 1);
    }
    return fmt::format("{}:{}:{}", source_name_, line, column);
}

std::string JsonDocument::locate(Pointer pointer) const {
    if (offsets_.empty()) {
        std::string path = pointer.to_string();
        std::ranges::replace(path, '/', '.');
        return path.empty() ? source_name_ : path.substr(1);
    }
    for (;; pointer = pointer.parent_pointer()) {
        const std::string path = pointer.to_string();
        if (const auto set = overrides_.find(path); set != overrides_.end()) return "--set " + set->second;
        if (const auto written = offsets_.find(path); written != offsets_.end()) return locate_offset(written->second);
    }
}

void JsonDocument::fail(const Pointer& pointer, const std::string& cause) const {
    throw InputError(locate(pointer) + ": " + cause);
}

}  // namespace decant
