#pragma once

#include <span>

#include "apps/library/conversions.hpp"
#include "sim/scene/load.hpp"
#include "sim/simulation.hpp"
#include "sim/state/stored_files.hpp"
#include "surface/builder.hpp"

namespace decant {

/// Keeps a raster renderer from one picture to the next.
class RendererCache;

/// What a world holds beside its simulation, and a snapshot beside its state.
struct WorldRecord {
    /// The scene as last edited, but for gravity and flows. Pictures need a new renderer when it changes.
    std::shared_ptr<const Scene> drawn_scene{};
    /// As they were when the scene was loaded, whatever becomes of them on the disk.
    std::shared_ptr<const std::vector<StoredFile>> files{};
    Readings last_advance{};  ///< its lists are empty until time has passed
    std::vector<std::string> warnings{};
    std::string run_json{};  ///< of the checkpoint that it came from, if any

    void set_scene(const LoadedScene& loaded);
    void warn(std::span<const std::string> more);
};

struct Snapshot::Parts {
    Scene scene;
    SimulationState state;
    WorldRecord record;
};

struct World::Parts {
    Parts(const LoadedScene& loaded, const std::string& backend_name);
    Parts(const Snapshot::Parts& saved, const std::string& backend_name);

    [[nodiscard]] const Scene& scene() const { return simulation->scene(); }
    [[nodiscard]] size_t body_named(const std::string& name) const;
    [[nodiscard]] size_t free_body_named(const std::string& name) const;
    void move_body(size_t body, const Pose& pose, double seconds);
    /// Goes on with the same bodies in a scene that differs only in its gravity or its flows.
    void continue_in(Scene next);
    void edit(const LoadedScene& next);
    [[nodiscard]] Surface surface(const std::string& builder, const View& view, const SurfaceSettings& settings,
                                  bool meshes_waves = true) const;
    /// A failing GPU's warning goes to the record.
    BackendChoice choose(const std::string& backend_name);

    WorldRecord record;
    BackendChoice backend;
    std::unique_ptr<Simulation> simulation;
    bool is_advancing = false;
    bool has_failed = false;                          ///< in a batch's advance
    mutable std::optional<Particles> host_particles;  ///< for a span of particles that are on a device
    mutable std::shared_ptr<RendererCache> renderer;
};

LoadedScene loaded_from(const SceneText& text);

/// Throws an InputError with a hint, such as `no body is named "glas"; did you mean "glass"?`.
size_t index_of_name(std::string_view kind, const std::string& name, std::vector<std::string_view> names);

}  // namespace decant
