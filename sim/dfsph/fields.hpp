#pragma once
// The arrays of one step of DFSPH. Müller's method uses them too.

#include "sim/sph/fields.hpp"

namespace decant::DECANT_TARGET {

/// The walls' contribution to a particle's density, over the rest density.
template <class T = Stored>
struct alignas(T) WallDensity {
    typename T::Vector gradient;  ///< 1/m
    typename T::Scalar density;
};

/// The first body that a particle touches.
template <class T = Stored>
struct alignas(T) FirstContact {
    typename T::Vector adhesion;  ///< m/s²
    typename T::Scalar body;      ///< its index, or -1
};

/// The second body that a particle touches. Any further ones are counted with it.
template <class T = Stored>
struct alignas(T) SecondContact {
    typename T::Vector gradient;  ///< its part of WallDensity::gradient
    typename T::Scalar body;      ///< its index, or -1
};

template <class T = Stored>
struct alignas(T) ExplicitAcceleration {
    typename T::Vector acceleration;   ///< from viscosity, surface tension and adhesion, m/s²
    typename T::Scalar wall_distance;  ///< to the nearest wall, m
};

template <class T = Stored>
struct alignas(T) SurfaceState {
    typename T::Vector stress_normal;  ///< the surface normal, scaled by the square root of the surface stress
    typename T::Scalar density;        ///< of this step, over the rest density
};

/// A particle's row of the pressure system.
template <class T = Stored>
struct alignas(T) DensityGradient {
    typename T::Vector gradient;          ///< of its density with respect to its own position, 1/m
    typename T::Scalar inverse_diagonal;  ///< m²
};

/// The unknown of the pressure solves. pressure.hpp explains the product with position.
template <class T = Stored>
struct alignas(T) PressureImpulse {
    typename T::Vector times_position;
    typename T::Scalar value;  ///< pressure times dt over the rest density, m²/s
};

/// The velocity with the current pressure impulse applied. pressure.hpp explains the product with position.
template <class T = Stored>
struct alignas(T) PredictedVelocity {
    typename T::Vector velocity;
    typename T::Scalar dot_position;
};

struct DfsphFields : Fields {
    WallDensity<>* wall_density = nullptr;
    float* wall_divergence = nullptr;  ///< how fast the walls' own motion lowers the density, 1/s
    FirstContact<>* first_contact = nullptr;
    SecondContact<>* second_contact = nullptr;

    ExplicitAcceleration<>* explicit_acceleration = nullptr;
    SurfaceState<>* surface = nullptr;

    DensityGradient<>* density_gradient = nullptr;
    float* density_rate = nullptr;  ///< at the start of the step, with the walls at rest, 1/s
    PressureImpulse<>* pressure_impulse = nullptr;
    PredictedVelocity<>* predicted = nullptr;
    float* jacobi_impulse = nullptr;      ///< the last iterate, before Nesterov's momentum was added
    float* divergence_impulse = nullptr;  ///< the divergence solve's result, which bounds the density solve's below
};

/// Owns the arrays of `DfsphFields`.
class DfsphBuffers {
public:
    void resize(DfsphFields& fields) {
        const size_t padded = fields.padded_count();
        fields.wall_density = wall_density_.discard_and_resize(padded);
        fields.wall_divergence = wall_divergence_.discard_and_resize(padded);
        fields.first_contact = first_contact_.discard_and_resize(padded);
        fields.second_contact = second_contact_.discard_and_resize(padded);
        fields.explicit_acceleration = explicit_acceleration_.discard_and_resize(padded);
        fields.surface = surface_.discard_and_resize(padded);
        fields.density_gradient = density_gradient_.discard_and_resize(padded);
        fields.density_rate = density_rate_.discard_and_resize(padded);
        fields.pressure_impulse = pressure_impulse_.discard_and_resize(padded);
        fields.predicted = predicted_.discard_and_resize(padded);
        fields.jacobi_impulse = jacobi_impulse_.discard_and_resize(padded);
        fields.divergence_impulse = divergence_impulse_.discard_and_resize(padded);
    }

private:
    Buffer<WallDensity<>> wall_density_;
    Buffer<FirstContact<>> first_contact_;
    Buffer<SecondContact<>> second_contact_;
    Buffer<ExplicitAcceleration<>> explicit_acceleration_;
    Buffer<SurfaceState<>> surface_;
    Buffer<DensityGradient<>> density_gradient_;
    Buffer<PressureImpulse<>> pressure_impulse_;
    Buffer<PredictedVelocity<>> predicted_;
    Buffer<float> wall_divergence_, density_rate_, jacobi_impulse_, divergence_impulse_;
};

}  // namespace decant::DECANT_TARGET
