#pragma once
// Decant as a library. This header is its whole public interface. Units are SI, y is up, and angles are in degrees.

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace decant {

using Vector3 = std::array<float, 3>;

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

/// A scene that runs on its own clock. Every failure is a std::runtime_error that names its cause.
class __attribute__((visibility("default"))) World {
public:
    /// `scene` is a file or a bundled scene's name. The others are as `--set` and `--backend` of the command line.
    explicit World(const std::string& scene, const std::vector<std::string>& overrides = {},
                   const std::string& backend = "auto");
    World(World&&) noexcept;
    World& operator=(World&&) noexcept;
    ~World();

    /// Takes a body off its keyframes, and carries it evenly to this pose in `seconds`, where it stays.
    void move_body(const std::string& name, const Vector3& position, const Vector3& rotation, double seconds);
    /// Lets a body with a density fall again.
    void release_body(const std::string& name);
    void advance(double seconds);

    [[nodiscard]] double time() const;
    [[nodiscard]] Vector3 position_of(const std::string& body) const;
    /// Cubic metres of liquid inside a container.
    [[nodiscard]] double volume_in(const std::string& body) const;
    [[nodiscard]] ParticleCloud particles() const;
    /// `builder` is as `--surface`. A screen-space mesh is made for the scene's camera.
    [[nodiscard]] TriangleMesh surface(const std::string& builder = "marching-cubes") const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace decant
