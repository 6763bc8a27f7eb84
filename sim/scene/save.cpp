#include "sim/scene/save.hpp"

#include "sim/files/models/model_files.hpp"
#include "sim/scene/json_values.hpp"

namespace decant {
namespace {

namespace fs = std::filesystem;

/// The visitor that replays the loader's defaults, and writes each key that differs from them.
class ObjectWriter {
public:
    /// `loaded` starts as the loader's default, and ends as `wanted`.
    template <class T>
    static OrderedJson write(T& loaded, const T& wanted, const fs::path& folder) {
        ObjectWriter writer(&loaded, &wanted, folder);
        if constexpr (std::is_same_v<T, Shape>) writer.object_["type"] = json_of(wanted.type);
        visit_keys(writer, loaded);
        return writer.object_;
    }

    template <class T>
    void operator()(const Parameter& parameter, T& value) {
        const T& wanted = wanted_for(value);
        if constexpr (HasKeys<T>) {
            if (OrderedJson part = write(value, wanted, folder_); !part.empty()) put(parameter, std::move(part));
        } else if (value != wanted) {
            put(parameter, json_of(value = wanted));
        }
    }

    template <class T>
    void operator()(const Parameter& parameter, std::optional<T>& value) {
        const std::optional<T>& wanted = wanted_for(value);
        if (!wanted) return;
        if constexpr (HasKeys<T>) {
            put(parameter, write(value.emplace(), *wanted, folder_));
        } else {
            put(parameter, json_of(*wanted));
        }
    }

    template <HasKeys T>
    void operator()(const Parameter& parameter, std::vector<T>& items) {
        list(parameter, items, [] { return T{}; });
    }

    template <class T, class Default>
    void list(const Parameter& parameter, std::vector<T>& items, const Default& default_item) {
        for (const T& wanted : wanted_for(items)) {
            T item = default_item();
            object_[std::string(parameter.key)].push_back(write(item, wanted, folder_));
            items.push_back(std::move(item));
        }
    }

    template <class T>
    void series(const Parameter& parameter, T& value, TimeSeries<T>& samples) {
        if (wanted_for(samples).empty()) return (*this)(parameter, value);
        for (const Sample<T>& sample : wanted_for(samples)) {
            object_[std::string(parameter.key)].push_back(
                {{"time", json_of(sample.time)}, {"value", json_of(sample.value)}});
        }
    }

    template <class T>
    void map(const Parameter& parameter, std::vector<T>& items) {
        for (const T& wanted : wanted_for(items))
            object_[std::string(parameter.key)][wanted.name] = write(items.emplace_back(), wanted, folder_);
    }

    template <class T>
    void set_default(T& value, const T& preferred) {
        value = preferred;
    }

    void choice(const Parameter& parameter, std::string& value, const std::vector<std::string_view>&) {
        (*this)(parameter, value);
    }

    void file(const Parameter& parameter, std::string& value) {
        const std::string& path = wanted_for(value);
        if (path.empty()) return;
        put(parameter,
            folder_.empty() || path.starts_with(bundled_prefix) ? path : fs::proximate(path, folder_).string());
    }

private:
    ObjectWriter(const void* loaded, const void* wanted, const fs::path& folder)
        : loaded_(static_cast<const char*>(loaded)), wanted_(static_cast<const char*>(wanted)), folder_(folder) {}

    /// The same member of the other object.
    template <class T>
    [[nodiscard]] const T& wanted_for(const T& member) const {
        return *reinterpret_cast<const T*>(wanted_ + (reinterpret_cast<const char*>(&member) - loaded_));
    }

    void put(const Parameter& parameter, OrderedJson value) { object_[std::string(parameter.key)] = std::move(value); }

    const char* loaded_;
    const char* wanted_;
    const fs::path& folder_;
    OrderedJson object_ = OrderedJson::object();
};

}  // namespace

std::string scene_text(const Scene& scene, const fs::path& folder) {
    Scene written = scene;
    for (Body& body : written.bodies) {
        if (body.path) body.keyframes.clear();
    }
    Scene loaded;
    OrderedJson root = {{"version", scene_version}};
    root.update(ObjectWriter::write(loaded, written, folder));
    return pretty_print(root) + "\n";
}

}  // namespace decant
