#include "sim/scene/schema.hpp"

#include <map>

#include "sim/scene/json_values.hpp"

namespace decant {
namespace {

template <class T>
OrderedJson schema_of(const Parameter& parameter, T value);

/// The visitor that describes each key of a part.
struct KeyDescriber {
    OrderedJson keys = OrderedJson::object();

    template <class T>
    void operator()(const Parameter& parameter, T& value) {
        OrderedJson& key = keys[std::string(parameter.key)] = {{"description", parameter.help}};
        if (!parameter.unit.empty()) key["unit"] = parameter.unit;
        key.update(schema_of(parameter, value));
    }

    template <class T, class Default>
    void list(const Parameter& parameter, std::vector<T>& items, const Default&) {
        (*this)(parameter, items);
    }

    template <class T>
    void series(const Parameter& parameter, T& value, TimeSeries<T>&) {
        OrderedJson sample = schema_of(parameter, SampleOf<T>{parameter});
        sample["required"] = {"time", "value"};
        OrderedJson& key = keys[std::string(parameter.key)];
        key["description"] = fmt::format(R"({} It may be a list of `{{"time", "value"}}`.)", parameter.help);
        key["unit"] = parameter.unit;
        key["default"] = json_of(value);
        key["oneOf"] = {schema_of(parameter, value), {{"type", "array"}, {"minItems", 1}, {"items", sample}}};
    }

    template <class T>
    void map(const Parameter& parameter, std::vector<T>&) {
        keys[std::string(parameter.key)] = {
            {"description", parameter.help}, {"type", "object"}, {"additionalProperties", schema_of(parameter, T{})}};
    }

    template <class T>
    void set_default(T& value, const T& preferred) {
        value = preferred;
    }

    void choice(const Parameter& parameter, std::string& value, const std::vector<std::string_view>& names) {
        (*this)(parameter, value);
        keys[std::string(parameter.key)]["enum"] = names;
    }

    void file(const Parameter& parameter, std::string& value) { (*this)(parameter, value); }
};

template <class T>
OrderedJson object_schema(T part) {
    KeyDescriber describer;
    visit_keys(describer, part);
    return {{"type", "object"}, {"additionalProperties", false}, {"properties", describer.keys}};
}

OrderedJson shape_schema() {
    OrderedJson kinds;
    for (size_t type = 0; type < names_of(ShapeType{}).size(); ++type) {
        Shape shape;
        shape.type = static_cast<ShapeType>(type);
        OrderedJson kind = object_schema(shape);
        kind["properties"]["type"]["enum"] = OrderedJson::array({json_of(shape.type)});
        if (shape.type != Shape().type) kind["required"].push_back("type");
        if (shape.is_from_file()) kind["required"].push_back("file");
        kinds.push_back(kind);
    }
    return {{"anyOf", kinds}};
}

template <class T>
OrderedJson schema_of(const Parameter& parameter, T value) {
    OrderedJson schema;
    if constexpr (std::is_same_v<T, Shape>) {
        return shape_schema();
    } else if constexpr (HasKeys<T>) {
        return object_schema(value);
    } else if constexpr (requires { value.has_value(); }) {
        schema = schema_of(parameter, typename T::value_type{});
        schema.erase("default");
    } else if constexpr (std::is_class_v<T> && !std::is_same_v<T, std::string>) {
        schema = {{"type", "array"}, {"items", schema_of(parameter, std::optional<typename T::value_type>())}};
        if constexpr (!std::ranges::range<T>) schema["minItems"] = schema["maxItems"] = T::length();
        if constexpr (!HasKeys<typename T::value_type>) schema["default"] = json_of(value);
    } else {
        if constexpr (std::is_enum_v<T>) {
            schema["enum"] = names_of(value);
        } else if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, bool>) {
            schema["type"] = json_of(value).type_name();
        } else {
            schema = {{"type", std::is_integral_v<T> ? "integer" : "number"},
                      {"minimum", json_of(parameter.min)},
                      {"maximum", json_of(parameter.max)}};
        }
        if (!json_of(value).is_null()) schema["default"] = json_of(value);
    }
    return schema;
}

std::string row_of(const std::string& name, const OrderedJson& key, const std::string& owners) {
    std::string meaning = key["description"];
    if (key.contains("enum")) {
        meaning += fmt::format("{} One of `{}`.", meaning.ends_with('.') ? "" : ".",
                               fmt::join(key["enum"].get<std::vector<std::string>>(), "`, `"));
    }
    const OrderedJson default_value = key.value("default", OrderedJson(""));
    const std::string text =
        default_value.is_string() ? default_value.get<std::string>() : pretty_print(default_value, 1);
    return fmt::format("| `{}`{} | {} | {} | {} |\n", name, owners, text.empty() ? "" : '`' + text + '`',
                       key.value("unit", ""), meaning);
}

/// A table of an object's keys, and then one for each object within it.
std::string tables_of(const std::string& path, const OrderedJson& schema) {
    std::string text = fmt::format("\n## {}\n\n| Key | Default | Unit | Meaning |\n|---|---|---|---|\n",
                                   path.empty() ? "Top level" : path);
    if (schema.contains("anyOf")) {
        OrderedJson type = schema["anyOf"][static_cast<size_t>(Shape().type)]["properties"]["type"];
        type["enum"] = names_of(ShapeType{});
        text += row_of("type", type, "");
        std::map<std::pair<std::string, OrderedJson>, std::vector<std::string>> owners;
        for (const OrderedJson& kind : schema["anyOf"]) {
            for (const auto& key : kind["properties"].items()) {
                if (key.key() != "type")
                    owners[{key.key(), key.value()}].push_back(kind["properties"]["type"]["default"]);
            }
        }
        for (const auto& [key, types] : owners)
            text += row_of(key.first, key.second, fmt::format(" ({})", fmt::join(types, ", ")));
        return text;
    }
    std::string inner;
    for (const auto& key : schema["properties"].items()) {
        text += row_of(key.key(), key.value(), "");
        const bool is_list = key.value().contains("items");
        const OrderedJson& part = is_list ? key.value()["items"] : key.value();
        if (!part.contains("properties") && !part.contains("anyOf")) continue;
        inner += tables_of(path + (path.empty() ? "" : ".") + key.key() + (is_list ? "[]" : ""), part);
    }
    return text + inner;
}

}  // namespace

std::string scene_schema() {
    OrderedJson schema = {{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "Decant scene"}};
    schema.update(object_schema(Scene()));
    schema["properties"]["version"] = {{"description", "Of the file format"}, {"const", scene_version}};
    schema["properties"]["$schema"] = {{"description", "For editors; Decant ignores it"}, {"type", "string"}};
    schema["required"].push_back("version");
    return pretty_print(schema) + "\n";
}

std::string scene_reference() {
    return "# Scene keys\n\n`decant schema --markdown` prints this page. [Scenes](scenes.md) explains the file.\n" +
           tables_of("", object_schema(Scene()));
}

}  // namespace decant
