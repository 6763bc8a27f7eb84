#pragma once

#include "sim/compute/buffer.hpp"
#include "surface/builder.hpp"

namespace decant::DECANT_TARGET {

/// Gives a builder its particles on its own back end, uploading them if they are on the host.
class DeviceParticles {
public:
    ParticleView receive(const ParticleView& view) {
        if (view.memory == this_backend) return view;
        if (view.memory != Backend::cpu) throw std::invalid_argument("the particles are on another back end");
        const auto count = static_cast<size_t>(view.count);
        return {this_backend, positions_.upload({view.positions, count}), velocities_.upload({view.velocities, count}),
                view.count, view.spacing};
    }

private:
    Buffer<PositionPressure<>> positions_;
    Buffer<VelocityDensity<>> velocities_;
};

struct MeshArrays {
    vec3* positions;
    vec3* normals;
    float* wetted;
    glm::uvec3* triangles;
};

/// A builder's output. It is sized from a scan before anything is written, so it cannot overflow.
class DeviceMesh {
public:
    MeshArrays resize(int vertices, int triangles) {
        return {positions_.resize(vertices), normals_.resize(vertices), wetted_.resize(vertices),
                triangles_.resize(triangles)};
    }

    [[nodiscard]] Surface to_host() const {
        return {{positions_.to_host(positions_.size()),
                 normals_.to_host(normals_.size()),
                 {},
                 triangles_.to_host(triangles_.size())},
                wetted_.to_host(wetted_.size()),
                {}};
    }

private:
    Buffer<vec3> positions_;
    Buffer<vec3> normals_;
    Buffer<float> wetted_;
    Buffer<glm::uvec3> triangles_;
};

DECANT_INLINE int count_bits(uint32_t bits) {
#ifdef __CUDA_ARCH__
    return __popc(bits);
#else
    return __builtin_popcount(bits);
#endif
}

}  // namespace decant::DECANT_TARGET
