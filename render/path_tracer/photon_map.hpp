#pragma once

#include "render/path_tracer/specular_transport.hpp"
#include "render/scene/lighting.hpp"

namespace decant {

/// The key light where it lands after glass, liquid or metal has turned it (Jensen's caustic map). Paths from the
/// camera would find so small a light too seldom.
class PhotonMap {
public:
    /// Aims `count` photons at `target`.
    PhotonMap(const Transport& transport, const Lighting& lighting, const Box& target, int count, bool disperses);

    /// The radiance that they give to white paper here.
    [[nodiscard]] vec3 light_at(const Landing& landing) const;

private:
    struct Photon {
        Landing landing;
        vec3 power;
    };

    [[nodiscard]] ivec3 cell_of(vec3 point) const;
    [[nodiscard]] size_t bucket_of(ivec3 cell) const;

    float radius_m_ = 1;
    std::vector<Photon> photons_;
    std::vector<uint32_t> starts_;
};

/// With dispersion, a path that met an interface stands for its own channel alone.
inline vec3 channel_weight(const Path& path, bool disperses) {
    return disperses && path.interfaces > 0 ? 3.0F * mat3(1)[path.channel] : vec3(1);
}

}  // namespace decant
