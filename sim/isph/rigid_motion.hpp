#pragma once
// Linear maps of twists, and the sums over particles that they are made from.

#include "sim/compute/lanes.hpp"
#include "sim/compute/reduction.hpp"
#include "sim/solids/solid.hpp"

namespace decant::DECANT_TARGET {

/// A 6 by 6 matrix in blocks. Each is named for the part of a twist that it gives, and then the part that it takes.
struct TwistMatrix {
    mat3 linear_linear, linear_angular, angular_linear, angular_angular;

    [[nodiscard]] DECANT_INLINE Twist times(const Twist& twist) const {
        return {linear_linear * twist.linear + linear_angular * twist.angular,
                angular_linear * twist.linear + angular_angular * twist.angular};
    }

    [[nodiscard]] DECANT_INLINE TwistMatrix plus(const TwistMatrix& other, float factor) const {
        return {linear_linear + other.linear_linear * factor, linear_angular + other.linear_angular * factor,
                angular_linear + other.angular_linear * factor, angular_angular + other.angular_angular * factor};
    }

    /// By Schur's complement.
    [[nodiscard]] DECANT_INLINE Twist solve(const Twist& product) const {
        const mat3 first = inverse(linear_linear);
        const mat3 complement = angular_angular - angular_linear * first * linear_angular;
        const vec3 angular = inverse(complement) * (product.angular - angular_linear * (first * product.linear));
        return {first * (product.linear - linear_angular * angular), angular};
    }
};

// Each add function below calls `add(slot, lanes)` for its slots, and each decoder reads them back.

inline constexpr int twist_slots = 6;
inline constexpr int symmetric_slots = 6;
inline constexpr int inertia_slots = 4 + symmetric_slots;
inline constexpr int constraint_slots = 9 + 2 * symmetric_slots;

template <class Add>
DECANT_DEVICE inline void add_vector(const Add& add, int slot, const Real3& vector) {
    add(slot, vector.x);
    add(slot + 1, vector.y);
    add(slot + 2, vector.z);
}

DECANT_INLINE vec3 decode_vector(const int64_t* sums) {
    return {from_fixed(sums[0]), from_fixed(sums[1]), from_fixed(sums[2])};
}

/// An impulse and its moment.
template <class Add>
DECANT_DEVICE inline void add_impulse(const Add& add, int slot, const Real3& impulse, const Real3& lever_arm) {
    add_vector(add, slot, impulse);
    add_vector(add, slot + 3, cross(lever_arm, impulse));
}

DECANT_INLINE Twist decode_twist(const int64_t* sums) { return {decode_vector(sums), decode_vector(sums + 3)}; }

/// The outer product of a vector with itself, times `weight`.
template <class Add>
DECANT_DEVICE inline void add_symmetric(const Add& add, int slot, const Real3& v, Real weight) {
    add_vector(add, slot, Real3{v.x * v.x, v.y * v.y, v.z * v.z} * weight);
    add_vector(add, slot + 3, Real3{v.y * v.z, v.z * v.x, v.x * v.y} * weight);
}

DECANT_INLINE mat3 decode_symmetric(const int64_t* sums) {
    const vec3 diagonal = decode_vector(sums);
    const vec3 off = decode_vector(sums + 3);
    return {diagonal.x, off.z, off.y, off.z, diagonal.y, off.x, off.y, off.x, diagonal.z};
}

/// Point masses.
template <class Add>
DECANT_DEVICE inline void add_inertia(const Add& add, int slot, Real mass, const Real3& lever_arm) {
    add(slot, mass);
    add_vector(add, slot + 1, lever_arm * mass);
    add_symmetric(add, slot + 4, lever_arm, mass);
}

/// The map from a rigid velocity to the masses' momentum, over their total. Each has an inertia of its own, its mass
/// times `gyration_squared`, so that masses on a line resist a turn about it.
DECANT_INLINE TwistMatrix decode_unit_inertia(const int64_t* sums, float gyration_squared) {
    const float per_mass = 1 / (from_fixed(sums[0]) + tiny);
    const vec3 centre = decode_vector(sums + 1) * per_mass;
    const mat3 moments = decode_symmetric(sums + 4) * per_mass;
    const mat3 crossing(0, centre.z, -centre.y, -centre.z, 0, centre.x, centre.y, -centre.x, 0);
    return {mat3(1), -crossing, crossing,
            mat3(moments[0].x + moments[1].y + moments[2].z + gyration_squared) - moments};
}

/// Frictionless contacts. The matrix weighs a rigid velocity by how fast it would drive into them.
template <class Add>
DECANT_DEVICE inline void add_constraint(const Add& add, int slot, Real area, const Real3& normal,
                                         const Real3& lever_arm) {
    const Real3 moment = cross(lever_arm, normal);
    add_symmetric(add, slot, normal, area);
    add_symmetric(add, slot + symmetric_slots, moment, area);
    add_vector(add, slot + 2 * symmetric_slots, normal * (moment.x * area));
    add_vector(add, slot + 2 * symmetric_slots + 3, normal * (moment.y * area));
    add_vector(add, slot + 2 * symmetric_slots + 6, normal * (moment.z * area));
}

DECANT_INLINE TwistMatrix decode_constraint(const int64_t* sums) {
    const int64_t* mixed = sums + 2 * symmetric_slots;
    const mat3 coupling(decode_vector(mixed), decode_vector(mixed + 3), decode_vector(mixed + 6));
    return {decode_symmetric(sums), coupling, transpose(coupling), decode_symmetric(sums + symmetric_slots)};
}

/// The `add` of the functions above, for some lanes of a batch and for the slots from `first` on.
struct LaneSums {
    ReductionSlots<Sum> slots;
    int first;
    Mask lanes;

    DECANT_DEVICE void operator()(int slot, Real value) const {
        slots.accumulate(first + slot, to_fixed(sum_of_lanes(select(lanes, value, 0.0F))));
    }
};

}  // namespace decant::DECANT_TARGET
