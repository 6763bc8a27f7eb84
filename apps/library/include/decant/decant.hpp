#pragma once
// Decant as a library. This header is its whole public interface. Units are SI, y is up, and angles are in degrees.
// A call that throws InputError has changed nothing.

#include <array>
#include <cstddef>
#include <cstdint>
#include <decant/errors.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace decant {

using Vector3 = std::array<float, 3>;

/// x, y, z and then w.
using Quaternion = std::array<float, 4>;

/// Triangles that wind anticlockwise seen from outside.
struct TriangleMesh {
    std::vector<Vector3> positions;
    std::vector<Vector3> normals;
    std::vector<std::array<std::uint32_t, 3>> triangles;
};

/// Each list has one item for each particle.
struct ParticleCloud {
    std::vector<Vector3> positions;
    std::vector<Vector3> velocities;
    std::vector<std::uint32_t> ids;  ///< stable for a particle's life
};

/// A world's own particles, not a copy. It is valid until the next call on that world that is not const.
struct ParticleSpan {
    static constexpr std::size_t stride = 4;  ///< floats from one particle's x to the next one's

    std::size_t count = 0;
    const float* positions = nullptr;
    const float* velocities = nullptr;
    const std::uint32_t* ids = nullptr;

    [[nodiscard]] Vector3 position(std::size_t k) const {
        return {positions[stride * k], positions[stride * k + 1], positions[stride * k + 2]};
    }
    [[nodiscard]] Vector3 velocity(std::size_t k) const {
        return {velocities[stride * k], velocities[stride * k + 1], velocities[stride * k + 2]};
    }
};

/// The columns of stats.csv that describe the liquid as a whole.
struct Statistics {
    std::int64_t particles = 0;
    std::int64_t emitted = 0;  ///< this and the next three are totals since time 0
    std::int64_t drained = 0;
    std::int64_t lost = 0;
    std::int64_t steps = 0;
    double density_error = 0;  ///< the mean compression in the worst step of the last advance
    double kinetic_energy = 0;
    double potential_energy = 0;
    double volume = 0;
    double mass = 0;  ///< of the particles
};

struct Viewpoint {
    Vector3 position{};
    Vector3 target{};
    float fov = 35;       ///< from the picture's bottom to its top
    Vector3 up{0, 1, 0};  ///< the picture's top is as near to this direction as it can be
};

struct PictureOptions {
    int width = 1280;
    int height = 720;
    std::optional<Viewpoint> camera{};       ///< in place of the scene's
    std::string renderer = "raster";         ///< or "raytrace", which needs no OpenGL
    std::string quality = "fine";            ///< or "draft"
    std::string surface = "marching-cubes";  ///< as `--surface`
};

/// 8-bit sRGB, top row first.
struct Picture {
    int width = 0;
    int height = 0;
    std::vector<std::array<std::uint8_t, 3>> pixels;
};

/// The first surface behind each pixel, clear or not. The top row is first.
struct DepthPicture {
    static constexpr std::int32_t nothing = -1;
    static constexpr std::int32_t liquid = -2;

    int width = 0;
    int height = 0;
    std::vector<float> depths;           ///< along the camera's axis; infinite where there is nothing
    std::vector<std::int32_t> body_ids;  ///< an index into World::body_names(), `nothing` or `liquid`
};

/// A world's scene and state at one time. It never changes, copies are cheap, and threads may share it.
class DECANT_PUBLIC Snapshot {
public:
    /// Reads a checkpoint of this or any earlier release.
    static Snapshot read(const std::string& path);
    static Snapshot from_bytes(const std::string& bytes);

    /// Writes a checkpoint, which `decant run --resume` also takes.
    void write(const std::string& path) const;
    [[nodiscard]] std::string bytes() const;
    [[nodiscard]] double time() const;

private:
    friend class World;
    friend class Worlds;
    struct Parts;
    explicit Snapshot(std::shared_ptr<const Parts> parts);
    [[nodiscard]] const Parts& parts() const;

    std::shared_ptr<const Parts> parts_;
};

/// A scene that runs on its own clock. Every failure is a std::runtime_error that names its cause. Worlds share
/// nothing, so each may have a thread of its own; one world takes one call at a time.
class DECANT_PUBLIC World {
public:
    /// `scene` is a file or a bundled scene's name. The others are as `--set` and `--backend` of the command line.
    explicit World(const std::string& scene, const std::vector<std::string>& overrides = {},
                   const std::string& backend = "auto");
    /// `json` is what a scene file holds. The files that it names are relative to the working folder.
    static World from_text(const std::string& json, const std::vector<std::string>& overrides = {},
                           const std::string& backend = "auto");
    static World from_snapshot(const Snapshot& snapshot, const std::string& backend = "auto");
    World(World&&) noexcept;
    World& operator=(World&&) noexcept;
    ~World();

    /// Takes a body off its keyframes, and carries it evenly to this pose in `seconds`, where it stays. It turns the
    /// short way round.
    void move_body(const std::string& name, const Vector3& position, const Vector3& rotation, double seconds);
    void move_body_to_orientation(const std::string& name, const Vector3& position, const Quaternion& orientation,
                                  double seconds);
    /// Lets a body with a density or a mass fall again.
    void release_body(const std::string& name);
    /// A force at a free body's centre of mass, and a torque. They act until the next call for that body.
    void apply_force(const std::string& body, const Vector3& force, const Vector3& torque = {});
    /// From now on, in place of the scene's.
    void set_gravity(const Vector3& gravity);
    /// Cubic metres a second from now on, in place of the flow, start and stop of the scene's emitter of that index.
    void set_flow(std::size_t emitter, double flow);
    /// Edits the running scene, as `--set` does a file. An edit that needs a fresh start is an InputError.
    void set(const std::vector<std::string>& overrides);
    /// Adds the bodies of a file, as `--obstacles` does. The liquid makes way for them.
    void add_obstacles(const std::string& file);

    /// After a SimulationError the state is spoilt, and only restore() mends it.
    void advance(double seconds);
    /// Asks `keep_going` before each step, and returns false if that ended it early. The world can go on from there.
    bool advance_while(double seconds, const std::function<bool()>& keep_going);

    [[nodiscard]] Snapshot save() const;
    /// Brings back the scene as well as the state. The same calls then give the same bytes.
    void restore(const Snapshot& snapshot);

    [[nodiscard]] double time() const;
    /// Seconds in one step of particles at rest. A shorter advance costs as much as this one.
    [[nodiscard]] double longest_step() const;
    /// The scene as a file would hold it, with every edit.
    [[nodiscard]] std::string scene_json() const;
    /// What the command line would have printed as warnings so far.
    [[nodiscard]] std::vector<std::string> warnings() const;
    [[nodiscard]] Statistics statistics() const;
    /// In the scene's order. A body with no name has an empty one.
    [[nodiscard]] std::vector<std::string> body_names() const;
    [[nodiscard]] Vector3 position_of(const std::string& body) const;
    /// About x, then y, then z, as in a scene.
    [[nodiscard]] Vector3 rotation_of(const std::string& body) const;
    [[nodiscard]] Quaternion orientation_of(const std::string& body) const;
    /// Of the body's origin.
    [[nodiscard]] Vector3 velocity_of(const std::string& body) const;
    /// Radians a second, about the world's axes.
    [[nodiscard]] Vector3 angular_velocity_of(const std::string& body) const;
    /// The liquid's force, as a mean over the last advance. So are the torque, about the body's origin, and the
    /// pressure, above the air's.
    [[nodiscard]] Vector3 force_on(const std::string& body) const;
    [[nodiscard]] Vector3 torque_on(const std::string& body) const;
    [[nodiscard]] double pressure_at(const std::string& probe) const;
    /// The least and the greatest corner of the box around a body, in its own frame.
    [[nodiscard]] std::array<Vector3, 2> extent_of(const std::string& body) const;
    /// Cubic metres that a body holds while it is upright, or 0 if it is no container.
    [[nodiscard]] double capacity_of(const std::string& body) const;
    /// Cubic metres of liquid inside a container.
    [[nodiscard]] double volume_in(const std::string& body) const;
    /// The same of one liquid: "main", or a name in the scene's `liquids`.
    [[nodiscard]] double volume_of(const std::string& liquid, const std::string& body) const;

    [[nodiscard]] ParticleCloud particles() const;
    [[nodiscard]] ParticleSpan particle_span() const;
    /// One liquid's share of each particle, in the order of particles().
    [[nodiscard]] std::vector<float> fractions_of(const std::string& liquid) const;
    /// Writes the VTK file of `--export particles`.
    void export_particles(const std::string& path) const;
    /// `builder` is as `--surface`. A screen-space mesh is made for the scene's camera.
    [[nodiscard]] TriangleMesh surface(const std::string& builder = "marching-cubes") const;
    /// Throws UnavailableError if the raster renderer finds no OpenGL.
    [[nodiscard]] Picture render(const PictureOptions& options = {}) const;
    /// It matches render() pixel for pixel, and needs no OpenGL.
    [[nodiscard]] DepthPicture render_depth(const PictureOptions& options = {}) const;

private:
    friend class Worlds;
    struct Parts;
    struct Adopt {};
    World(Adopt tag, std::unique_ptr<Parts> parts);
    [[nodiscard]] const Parts& parts() const;
    [[nodiscard]] Parts& parts_to_change();

    std::unique_ptr<Parts> parts_;
};

/// A scene file or a bundled scene's name, as World's constructor takes it.
struct SceneFile {
    std::string name;
    std::vector<std::string> overrides{};
};

/// What a scene file holds, as World::from_text() takes it.
struct SceneText {
    std::string json;
    std::vector<std::string> overrides{};
};

using WorldSource = std::variant<SceneFile, SceneText, Snapshot>;

/// One flag for each world of a batch. An empty mask chooses them all.
using WorldMask = std::vector<bool>;

/// A batch of worlds, whose scenes may differ. Each gives the bytes that it gives alone. The calls are World's, with
/// one item for each world in every list, whether or not the mask chooses that world. On the CPU, the worlds share out
/// every core.
class DECANT_PUBLIC Worlds {
public:
    /// A batch that will not fit in memory is an InputError, which says how many of its worlds would.
    explicit Worlds(const std::vector<WorldSource>& sources, const std::string& backend = "auto");
    Worlds(Worlds&&) noexcept = default;
    Worlds& operator=(Worlds&&) noexcept = default;

    [[nodiscard]] std::size_t size() const { return worlds_.size(); }
    /// For pictures, meshes and whatever else concerns one world.
    [[nodiscard]] World& at(std::size_t index);

    void move_body(const std::string& name, const std::vector<Vector3>& positions,
                   const std::vector<Vector3>& rotations, const std::vector<double>& seconds,
                   const WorldMask& mask = {});
    void move_body_to_orientation(const std::string& name, const std::vector<Vector3>& positions,
                                  const std::vector<Quaternion>& orientations, const std::vector<double>& seconds,
                                  const WorldMask& mask = {});
    void release_body(const std::string& name, const WorldMask& mask = {});
    void apply_force(const std::string& body, const std::vector<Vector3>& forces, const std::vector<Vector3>& torques,
                     const WorldMask& mask = {});
    void set_gravity(const std::vector<Vector3>& gravities, const WorldMask& mask = {});
    void set_flow(std::size_t emitter, const std::vector<double>& flows, const WorldMask& mask = {});
    void set(const std::vector<std::string>& overrides, const WorldMask& mask = {});
    void add_obstacles(const std::string& file, const WorldMask& mask = {});

    /// If worlds fail, the others still finish, and then one SimulationError names them. Later advances pass over a
    /// failed world, until it is reset, replaced or restored.
    void advance(double seconds);
    /// Each world goes on by its own time, which may be 0. `keep_going` is asked on the caller's thread.
    bool advance_while(const std::vector<double>& seconds, const std::function<bool()>& keep_going);
    [[nodiscard]] WorldMask failed() const;

    /// The chosen worlds start again from their sources.
    void reset(const WorldMask& mask = {});
    /// These three have one item for each chosen world. The new sources serve later resets too.
    void replace(const std::vector<WorldSource>& sources, const WorldMask& mask = {});
    [[nodiscard]] std::vector<Snapshot> save(const WorldMask& mask = {}) const;
    void restore(const std::vector<Snapshot>& snapshots, const WorldMask& mask = {});

    [[nodiscard]] std::vector<double> time() const;
    /// Each one once, whichever worlds gave it.
    [[nodiscard]] std::vector<std::string> warnings() const;
    [[nodiscard]] std::vector<Statistics> statistics() const;
    [[nodiscard]] std::vector<Vector3> position_of(const std::string& body) const;
    [[nodiscard]] std::vector<Vector3> rotation_of(const std::string& body) const;
    [[nodiscard]] std::vector<Quaternion> orientation_of(const std::string& body) const;
    [[nodiscard]] std::vector<Vector3> velocity_of(const std::string& body) const;
    [[nodiscard]] std::vector<Vector3> angular_velocity_of(const std::string& body) const;
    [[nodiscard]] std::vector<Vector3> force_on(const std::string& body) const;
    [[nodiscard]] std::vector<Vector3> torque_on(const std::string& body) const;
    [[nodiscard]] std::vector<double> pressure_at(const std::string& probe) const;
    [[nodiscard]] std::vector<double> capacity_of(const std::string& body) const;
    [[nodiscard]] std::vector<double> volume_in(const std::string& body) const;
    [[nodiscard]] std::vector<double> volume_of(const std::string& liquid, const std::string& body) const;
    [[nodiscard]] std::vector<ParticleCloud> particles() const;

private:
    struct Work;

    std::string backend_;
    std::vector<World> worlds_;
    std::vector<Snapshot> starts_;
};

struct MeshingOptions {
    std::optional<float> radius{};  ///< half the particle spacing; estimated if absent
    float cell_size = 0.5F;         ///< in particle spacings
    int smoothing = 12;             ///< rounds
};

/// The surface around any solver's particles, as `decant mesh` builds it.
DECANT_PUBLIC TriangleMesh mesh_points(const std::vector<std::array<double, 3>>& points,
                                       const MeshingOptions& options = {}, const std::string& backend = "auto");

/// Writes PLY, OBJ, STL, VTK, glTF or GLB by the path's ending.
DECANT_PUBLIC void export_mesh(const TriangleMesh& mesh, const std::string& path);

/// Writes a PNG file.
DECANT_PUBLIC void export_picture(const Picture& picture, const std::string& path);

/// The names that World takes in place of a file.
DECANT_PUBLIC std::vector<std::string> scene_names();

/// As `--threads`, for the whole process; 0 means every core. One world at a time gets them, and the others step on
/// their callers' threads. Results do not depend on it.
DECANT_PUBLIC void use_threads(int count);

}  // namespace decant
