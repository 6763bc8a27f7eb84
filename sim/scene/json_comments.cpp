#include "sim/scene/json_comments.hpp"

#include "sim/scene/json_document.hpp"

namespace decant {
namespace {

using nlohmann::json;
using Pointer = JsonDocument::Pointer;

size_t line_start(const std::string& text, size_t offset) {
    return offset == 0 ? 0 : text.find_last_of("\r\n", offset - 1) + 1;
}

/// The same value in another version of the document, if it is there. An item with a name may have moved in its list.
std::optional<Pointer> counterpart_of(const Pointer& pointer, const json& earlier, const json& now) {
    if (pointer.empty()) return pointer;
    const std::optional<Pointer> parent = counterpart_of(pointer.parent_pointer(), earlier, now);
    if (!parent) return std::nullopt;
    const json& value = earlier[pointer];
    const json& siblings = now[*parent];
    if (siblings.is_array() && value.contains("name")) {
        for (size_t index = 0; index < siblings.size(); ++index) {
            if (siblings[index].contains("name") && siblings[index]["name"] == value["name"]) return *parent / index;
        }
        return std::nullopt;
    }
    return now.contains(*parent / pointer.back()) ? std::optional(*parent / pointer.back()) : std::nullopt;
}

}  // namespace

std::string with_comments_of(const std::string& earlier, const std::string& text) {
    const JsonDocument before(earlier, "the scene");
    const JsonDocument after(text, "the scene");
    std::map<size_t, std::string> pointer_at;
    for (const auto& [pointer, offset] : before.offsets()) pointer_at[offset] = pointer;
    std::multimap<size_t, std::string> comment_at;
    for (const JsonDocument::Comment& comment : before.comments()) {
        const auto subject = pointer_at.lower_bound(line_start(earlier, comment.offset));
        size_t line = text.size();
        if (subject != pointer_at.end()) {
            std::optional<Pointer> found;
            for (Pointer pointer(subject->second); !found; pointer = pointer.parent_pointer())
                found = counterpart_of(pointer, before.root(), after.root());
            line = line_start(text, after.offsets().at(found->to_string()));
        }
        comment_at.emplace(line, comment.text);
    }
    std::string result;
    size_t copied = 0;
    for (const auto& [line, comment] : comment_at) {
        result.append(text, copied, line - copied);
        copied = line;
        result.append(std::min(text.find_first_not_of(' ', line), text.size()) - line, ' ').append(comment) += '\n';
    }
    return result.append(text, copied);
}

}  // namespace decant
