#pragma once
// A scene's plain values as JSON, for the writer and the schema.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "sim/scene/parameters.hpp"

namespace decant {

using OrderedJson = nlohmann::ordered_json;

/// Whether a value is an object with keys of its own.
template <class T>
concept HasKeys = std::is_class_v<T> && requires(int& visitor, T& part) { visit_keys(visitor, part); };

template <class T>
OrderedJson json_of(const T& value) {
    if constexpr (std::is_enum_v<T>) {
        return names_of(T{})[static_cast<size_t>(value)];
    } else if constexpr (std::is_floating_point_v<T>) {
        // It goes through the shortest decimal form, so that 0.1F is not written as 0.10000000149.
        return std::isfinite(value) ? OrderedJson::parse(fmt::format("{}", value + 0)) : OrderedJson();
    } else if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
        return value;
    } else {
        OrderedJson list = OrderedJson::array();
        if constexpr (std::ranges::range<T>) {
            for (const auto& item : value) list.push_back(json_of(item));
        } else {
            for (int axis = 0; axis < T::length(); ++axis) list.push_back(json_of(value[axis]));
        }
        return list;
    }
}

/// Pretty-prints JSON, keeping any value that fits on one line.
inline std::string pretty_print(const OrderedJson& value, size_t indent = 0) {
    constexpr size_t line_length = 100;
    if (!value.is_structured()) return value.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
    std::vector<std::string> parts;
    for (const auto& item : value.items()) {
        parts.push_back((value.is_object() ? '"' + item.key() + "\": " : "") + pretty_print(item.value(), indent + 2));
    }
    const std::string_view ends = value.is_object() ? "{}" : "[]";
    std::string line = fmt::format("{}{}{}", ends[0], fmt::join(parts, ", "), ends[1]);
    if (indent > 0 && indent + line.size() <= line_length) return line;
    const std::string margin = "\n" + std::string(indent, ' ');
    return fmt::format("{}{}  {}{}{}", ends[0], margin, fmt::join(parts, "," + margin + "  "), margin, ends[1]);
}

}  // namespace decant
