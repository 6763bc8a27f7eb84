#pragma once
// The arrays of one step of incompressible SPH. Within its kernels lengths are in spacings. A pressure is multiplied by
// dt over the reference density and spacing, and a divergence by spacing, so that both are speeds.

#include "sim/isph/pocket_system.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// Walls stand for a layer of ghost particles, half a spacing behind their surface.
template <class T = Stored>
struct alignas(T) Ghosts {
    typename T::Vector gradient;  ///< minus their sum of the kernel's gradient; 0.5 along the normal at a flat wall
    typename T::Scalar density;   ///< over the rest density
};

template <class T = Stored>
struct alignas(T) WallContact {
    typename T::Vector area;  ///< of the wall that the particle bears on, along its normal
    typename T::Scalar body;  ///< its index, or -1
};

/// How the walls beside a particle move. A flux is the sum of area times velocity.
template <class T = Stored>
struct alignas(T) WallMotion {
    typename T::Scalar last_flux;    ///< as they moved in the last step
    typename T::Scalar flux_change;  ///< since then
    typename T::Scalar slip_speed;   ///< of the particle, relative to any of them
    typename T::Scalar support;      ///< their ghosts' part of the particle's
};

/// The change of velocity that walls give a particle other than by pressure, times its density.
template <class T = Stored>
struct alignas(T) WallForce {
    typename T::Vector change;
    typename T::Scalar quadrature_weight;  ///< of the contact's area, in sums over the body's surface
};

template <class T = Stored>
struct alignas(T) Prediction {
    typename T::Vector velocity;  ///< at the end of the step
    typename T::Scalar density;   ///< at its start, over the rest density
};

template <class T = Stored>
struct alignas(T) SurfaceNormal {
    typename T::Vector normal;    ///< out of the liquid. It lies along any wall, as if the wall were a mirror.
    typename T::Scalar exposure;  ///< from 0 to 1, by the missing neighbours alone
};

/// Two estimates of the surface's curvature. Each is a numerator and a denominator, so that they can be averaged.
template <class T = Stored>
struct alignas(T) CurvatureSums {
    typename T::Scalar turn;  ///< of the neighbours' normals
    typename T::Scalar turn_weight;
    typename T::Scalar sag;  ///< of the neighbours below the tangent plane
    typename T::Scalar sag_weight;
};

template <class T = Stored>
struct alignas(T) Shift {
    typename T::Vector displacement;  ///< m
    typename T::Scalar exposure;      ///< to the air
};

/// Of the interface to another family of liquids.
template <class T = Stored>
struct alignas(T) InterfaceNormal {
    typename T::Vector normal;  ///< out of the particle's own family
    typename T::Scalar trust;   ///< above 0 if it has a neighbour of another family, and 1 if they show a clear normal
};

/// Neighbours are out of balance by this much through disorder alone. At a flat surface they are so by 0.5.
inline constexpr float imbalance_noise = 0.1F;

/// 1/spacings. A sphere of this curvature holds four particles, and none smaller is resolved.
inline constexpr float max_curvature = 2;

/// Of the error that the Poisson solve leaves in the velocity: over that of the last step's pressure, and over the
/// speed of ripples.
inline constexpr float relative_tolerance = 0.2F;
inline constexpr float absolute_tolerance = 1e-4F;

/// The pressure Poisson equation, for the change since the last step.
struct PoissonSystem {
    float* residual = nullptr;
    float* diagonal = nullptr;
    float* dirichlet = nullptr;  ///< the part of the diagonal that is not the sum of the neighbours' coefficients
    float* solution = nullptr;
    float* strictness = nullptr;  ///< one over the square of the error that each particle's velocity may keep
};

struct IsphFields : Fields {
    Ghosts<>* ghosts = nullptr;
    WallMotion<>* wall_motion = nullptr;
    float* wall_distance = nullptr;     ///< to the nearest, m
    WallContact<>* contacts[2] = {};    ///< any further bodies are counted with the second
    float* second_drag_rate = nullptr;  ///< the second contact's part of the rate in `wall_drag`
    Twist* dragged_bodies = nullptr;    ///< the change of each body's velocity by implicit viscosity; null if none
    float* support = nullptr;           ///< a third of the moment matrix's trace, with the ghosts'
    float* corrections = nullptr;       ///< each particle's correction_fraction()
    Prediction<>* predicted = nullptr;
    SurfaceNormal<>* surface = nullptr;
    float* thinness = nullptr;  ///< 1 in a sheet, a thread or a lone particle, and 0 in bulk
    Shift<>* shifts = nullptr;
    PoissonSystem poisson;
    PocketSystem air;
    float* air_pressures = nullptr;  ///< of a pocket at or beside each particle, m²/s²; null if there was none
    InterfaceNormal<>* interface = nullptr;  ///< null with one family
    float* capillary_pressure = nullptr;  ///< the interface's tension at first, and then its excess pressure, m²/s²

    // These get their memory from hand_over() in the course of a step.
    CurvatureSums<>* curvatures = nullptr;
    WallForce<>* wall_forces[2] = {};  ///< of each contact
};

/// Gives the memory of an array that is no longer needed to another. The first becomes null, so a stage that came too
/// late for it would fail at once, and could not read what the new owner has written.
template <class To, class From>
To* hand_over(From*& array) {
    static_assert(sizeof(To) <= sizeof(From));
    return reinterpret_cast<To*>(std::exchange(array, nullptr));
}

/// Owns the arrays of `IsphFields`.
class IsphBuffers {
public:
    void resize(IsphFields& fields, const LiquidTable& liquids) {
        const size_t padded = fields.padded_count();
        const auto sized = [padded](auto& buffer) { return buffer.discard_and_resize(padded); };
        fields.ghosts = sized(ghosts_);
        fields.wall_motion = sized(wall_motion_);
        fields.wall_distance = sized(wall_distance_);
        for (int k = 0; k < 2; ++k) fields.contacts[k] = sized(contacts_[k]);
        fields.second_drag_rate = sized(second_drag_rate_);
        fields.support = sized(support_);
        fields.corrections = sized(corrections_);
        fields.predicted = sized(predicted_);
        fields.surface = sized(surface_);
        fields.thinness = sized(thinness_);
        fields.shifts = sized(shifts_);
        fields.poisson = {sized(residual_), sized(diagonal_), sized(dirichlet_), sized(solution_), sized(strictness_)};
        if (liquids.count > 1) fields.properties = sized(properties_);
        if (liquids.has_interfaces) {
            fields.interface = sized(interface_);
            fields.capillary_pressure = sized(capillary_pressure_);
        }
        fields.dragged_bodies = nullptr;
        fields.curvatures = nullptr;
        fields.wall_forces[0] = fields.wall_forces[1] = nullptr;
    }

private:
    Buffer<Ghosts<>> ghosts_;
    Buffer<WallMotion<>> wall_motion_;
    Buffer<WallContact<>> contacts_[2];
    Buffer<Prediction<>> predicted_;
    Buffer<SurfaceNormal<>> surface_;
    Buffer<LiquidProperties<>> properties_;
    Buffer<InterfaceNormal<>> interface_;
    Buffer<Shift<>> shifts_;
    Buffer<float> wall_distance_, second_drag_rate_, support_, corrections_, thinness_;
    Buffer<float> residual_, diagonal_, dirichlet_, solution_, strictness_, capillary_pressure_;
};

/// Converts a pressure over density, m²/s², to the unit of the Poisson equation.
DECANT_INLINE float pressure_scale(const StepParameters& step) { return step.dt / step.spacing; }

/// Converts a stored pair weight to the kernel's -W'(r) / r in spacings, which is positive.
DECANT_INLINE float weight_scale(const StepParameters& step) { return -squared(step.spacing); }

/// A batch's pressure above that of the air near it, over its own density, m²/s².
DECANT_INLINE Real specific_pressure(const IsphFields& fields, int i) {
    Real pressure = load(fields.positions + i).pressure;
    if (fields.air_pressures != nullptr) pressure = pressure - load(fields.air_pressures + i);
    return fields.liquids == nullptr ? pressure : pressure / load(fields.properties + i).density;
}

/// The length of this step, over the longest that liquid would allow in which things pass each other at this speed.
/// Whatever corrects an error does this fraction of its work, so that it has a limit as the step shrinks, and does not
/// depend on what has cut the step short.
DECANT_INLINE Real correction_fraction(const StepParameters& step, Real relative_speed) {
    constexpr float courant = 0.3F;
    return min((relative_speed * (1 / (courant * step.spacing)) + step.correction_rate) * step.dt, Real(1.0F));
}

/// From 0 where gravity holds the surface flat on the scale of a spacing, to 1 where tension does.
DECANT_INLINE float capillarity(const StepParameters& step) {
    return step.cohesion / (step.cohesion + length(step.gravity) + tiny);
}

/// Near 1 for particles so coarse that errors can feed a gravity wave. In a glass, viscosity takes out more than it
/// gains.
DECANT_INLINE float gravity_dominance(const StepParameters& step) { return squared(squared(1 - capillarity(step))); }

/// 1 where the capillary length is two spacings or more, and 0 where particles are too coarse to form a meniscus.
DECANT_INLINE float resolved_meniscus(const StepParameters& step) {
    return saturate(0.5F * step.cohesion / (length(step.gravity) + tiny) - 1);
}

/// 1/s. It is the inverse of the capillary time √(ρ h³ / σ) of one spacing h.
DECANT_INLINE float capillary_rate(const StepParameters& step) { return sqrtf(step.cohesion / step.spacing); }

/// 1 for a particle that is pinched in a gap too narrow for it. Real liquid would have run out of the gap.
DECANT_INLINE Real crushing(const StepParameters& step, Real wall_distance) {
    return saturate(3.5F - wall_distance * (4 / (wall_clearance * step.spacing)));
}

DECANT_INLINE Real clamp_size(Real value, float limit) { return min(max(value, Real(-limit)), Real(limit)); }

DECANT_INLINE Real3 wall_area(const IsphFields& fields, int i) {
    return load(fields.contacts[0] + i).area + load(fields.contacts[1] + i).area;
}

/// The bodies that a batch touches, one at a time.
struct BodyContact {
    int body;
    int slot;    ///< 0 or 1, in the arrays that have two for each particle
    Mask lanes;  ///< that touch it
    Real3 area;  ///< zero in the other lanes
    Real3 lever_arm;
};

/// Calls `visit(contact, solid)` for each body that some lanes of the batch at i touch.
template <class Visit>
DECANT_DEVICE inline void for_each_contact(const IsphFields& fields, int i, const Visit& visit) {
    for (int slot = 0; slot < 2; ++slot) {
        const auto stored = load((slot == 0 ? fields.contacts[0] : fields.contacts[1]) + i);
        if (!any_lane(stored.body > -1.0F)) return;
        for_each_body(stored.body, [&](int body, Mask lanes) {
            visit(BodyContact{body, slot, lanes, select(lanes, stored.area, Real3{}), lever_arm_on(fields, i, body)},
                  fields.solids.items[body]);
        });
    }
}

DECANT_INLINE Real3 velocity_at(const Twist& twist, const Real3& lever_arm) {
    return broadcast(twist.linear) + cross(broadcast(twist.angular), lever_arm);
}

/// The velocity of the straight step that keeps up with a point of a turning body. A negative `dt` gives that of the
/// step which has arrived at the point.
DECANT_INLINE Real3 chord_velocity(const Twist& twist, const Real3& lever_arm, float dt) {
    const Real3 turning = cross(broadcast(twist.angular), lever_arm);
    return broadcast(twist.linear) + turning + cross(broadcast(twist.angular * (0.5F * dt)), turning);
}

/// 1/s, and zero in the lanes that do not touch the body.
DECANT_INLINE Real drag_rate(const IsphFields& fields, int i, const BodyContact& contact) {
    const Real second = load(fields.second_drag_rate + i);
    return select(contact.lanes, contact.slot == 0 ? load(fields.wall_drag + i).rate - second : second, 0.0F);
}

/// Within a step, drag acts as an inelastic collision with so many particles.
DECANT_INLINE Real dragged_mass(const IsphFields& fields, const StepParameters& step, int i,
                                const BodyContact& contact) {
    return drag_rate(fields, i, contact) * rest_density_at(fields, i) * step.dt;
}

/// The velocity toward which a body drags a batch.
DECANT_INLINE Real3 drag_velocity(const IsphFields& fields, const StepParameters& step, const BodyContact& contact) {
    const Real3 expected =
        chord_velocity(fields.solids.items[contact.body].predicted_velocity, contact.lever_arm, step.dt);
    if (fields.dragged_bodies == nullptr) return expected;
    return expected + velocity_at(fields.dragged_bodies[contact.body], contact.lever_arm);
}

/// The change that a body's shear makes to the predicted velocity, times the density.
DECANT_INLINE Real3 wall_shear(const IsphFields& fields, const StepParameters& step, int i,
                               const BodyContact& contact) {
    return (drag_velocity(fields, step, contact) - load(fields.predicted + i).velocity) *
           dragged_mass(fields, step, i, contact);
}

}  // namespace decant::DECANT_TARGET
