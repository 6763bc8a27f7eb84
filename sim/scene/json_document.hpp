#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace decant {

/// JSON that may have comments and trailing commas, and that remembers where each value was written.
class JsonDocument {
public:
    using Pointer = nlohmann::json::json_pointer;

    struct Comment {
        size_t offset;
        std::string text;  ///< with its slashes
    };

    /// `text` is UTF-8, and `source_name` opens every message. Throws InputError.
    JsonDocument(std::string text, std::string source_name);

    [[nodiscard]] const nlohmann::json& root() const { return root_; }
    [[nodiscard]] const std::string& source_name() const { return source_name_; }
    [[nodiscard]] const std::vector<Comment>& comments() const { return comments_; }
    /// Where each value or its key begins, by its pointer.
    [[nodiscard]] const std::map<std::string, size_t>& offsets() const { return offsets_; }

    /// For text that the user never sees: locate() then gives paths such as "liquid.spacing".
    void locate_by_key() { offsets_.clear(); }

    /// Applies "PATH=VALUE". The path has dots between keys; a list item goes by its index or its "name".
    void apply_override(const std::string& assignment);

    /// "FILE:LINE:COLUMN" of a value, or of the nearest enclosing one that was written.
    [[nodiscard]] std::string locate(Pointer pointer) const;

    [[noreturn]] void fail(const Pointer& pointer, const std::string& cause) const;

private:
    class Builder;
    [[nodiscard]] std::string locate_offset(size_t offset) const;

    std::string text_;
    std::string source_name_;
    nlohmann::json root_;
    std::vector<Comment> comments_;
    std::map<std::string, size_t> offsets_;
    std::map<std::string, std::string> overrides_;
};

}  // namespace decant
