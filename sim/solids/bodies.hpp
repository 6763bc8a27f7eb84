#pragma once

#include <optional>

#include "sim/scene/bounds.hpp"
#include "sim/solids/contact_solver.hpp"
#include "sim/solids/mass.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {

/// The state that a body keeps between steps.
struct BodyState {
    Pose pose;
    Twist velocity;               ///< about its centre of mass
    Twist contact_acceleration;   ///< the acceleration that other bodies gave it in the last step
    Twist pending_impulse;        ///< what the liquid has given it, and its velocity does not show yet
    float added_mass = 0;         ///< kg of liquid that moves with it, which is zero while it is dry
    Twist liquid_acceleration{};  ///< the acceleration that the liquid is expected to give it in the next step
};

/// A pose that a body reaches at `arrival` seconds.
struct KinematicTarget {
    Pose pose;
    double arrival = 0;
};

/// What the hand or a program has asked of a body.
struct BodyControl {
    std::optional<KinematicTarget> target;
    Twist load;  ///< N and N·m in world axes, at its centre of mass
};

/// Moves a scene's bodies: kinematically by keyframes, a motor, a parent or a target pose, or freely under gravity,
/// contacts and the liquid's impulses.
class Bodies {
public:
    /// The scene must outlive it, and give densities in place of masses. All poses are counted from `origin`.
    explicit Bodies(const Scene& scene, vec3 origin = vec3(0));

    [[nodiscard]] const SolidSet& solids() const { return solids_; }
    [[nodiscard]] const std::vector<BodyState>& states() const { return states_; }
    /// The same velocities about each body's origin.
    [[nodiscard]] std::vector<Twist> origin_velocities() const;
    [[nodiscard]] const std::vector<BodyControl>& controls() const { return controls_; }
    /// There is a control for each body, or none.
    void restore(std::vector<BodyState> states, std::vector<BodyControl> controls);

    /// A call of restore() must follow, with states that are counted from it.
    void set_origin(vec3 origin) { origin_ = origin; }

    /// Lets the bounds follow the bodies and gravity. Free bodies outside them stand still.
    void update_bounds(double time, double longest_step);
    [[nodiscard]] const Bounds& bounds() const { return bounds_; }
    [[nodiscard]] bool is_out_of_bounds(size_t body) const;

    /// Makes a body kinematic. It moves at constant speed to reach `pose` at `arrival` seconds, and stays there.
    void set_kinematic_target(size_t body, const Pose& pose, double arrival);
    /// Clears the kinematic target. A body with a density becomes free again, and any other stays where it is.
    void release(size_t body);
    /// The load acts whenever the body is free, until the next call.
    void set_load(size_t body, const Twist& load) { controls_.at(body).load = load; }
    /// Keyframe time 0 falls at `start` seconds. With no start, keyframed bodies stay where they are.
    void play_keyframes(std::optional<double> start);

    /// Takes the added masses, as a step does.
    void take_added_masses(std::span<const LiquidImpulse> impulses);

    /// The mean velocity of the bodies, by how wet each is. Steps are planned in a frame that moves with it.
    [[nodiscard]] vec3 frame_velocity() const;
    /// Their mean position, likewise. Planes are everywhere, and do not count.
    [[nodiscard]] std::optional<vec3> wet_centre() const;

    /// Whether keyframes or a target move any body in this step.
    [[nodiscard]] bool is_any_driven(double time, double dt) const;
    /// The longest step up to `dt` in which no body near `liquid` moves more than `max_displacement`, and none moves so
    /// far as to pass through another.
    [[nodiscard]] double limit_step(double time, double dt, const Box& liquid, double max_displacement) const;
    /// Gives the solids their velocities for the step, and their end frames as far as they are known. `rest_step` is
    /// the longest step that the liquid allows.
    void begin_step(double time, double dt, double rest_step);
    /// Takes back begin_step().
    void cancel_step();
    /// Integrates the free bodies and solves their contacts, which gives their end frames.
    void integrate(std::span<const LiquidImpulse> impulses, double dt);
    /// Stores the impulses of the particles' collisions for the next step, and ends this one.
    void end_step(std::span<const LiquidImpulse> impulses);

    /// The speed of the fastest point of any body near `liquid` in this step, relative to the frame.
    [[nodiscard]] float max_speed_near(const Box& liquid, double dt) const;

private:
    struct BodyData {
        MassProperties unit_mass;
        dvec3 imbalance{0};  ///< on an axle: the volume times the offset of its centre of mass
        std::vector<Sphere<>> probes;
        double radius_m = 0;  ///< from the centre to the furthest point
        std::optional<size_t> parent;
        Pose next_pose;
        Twist expected_change;  ///< of a free body's velocity in this step, by the liquid's known forces
    };

    [[nodiscard]] bool is_free(size_t body) const;
    [[nodiscard]] Box box_of(size_t body, const Pose& pose) const;
    [[nodiscard]] Pose keyframed(size_t body, double time) const;
    [[nodiscard]] Pose driven_pose(size_t body, double time, double dt) const;
    [[nodiscard]] bool has_arrived(size_t body) const;
    [[nodiscard]] Twist velocity_between(size_t body, const Pose& from, const Pose& to, double dt) const;
    [[nodiscard]] double speed_of(size_t body, const Twist& velocity) const;
    [[nodiscard]] double speed_during(size_t body, double time, double dt, vec3 frame = vec3(0)) const;
    [[nodiscard]] bool is_near(size_t body, const Box& box, double margin) const;
    [[nodiscard]] float mobility(size_t body) const;
    [[nodiscard]] Twist take_liquid_impulse(size_t body, const LiquidImpulse& impulse, const ContactBody& rigid,
                                            float dt);
    [[nodiscard]] ContactBody contact_body(size_t body) const;
    [[nodiscard]] std::vector<Contact> contacts(std::span<const ContactBody> bodies, double dt) const;

    const Scene& scene_;
    bool has_virtual_mass_;
    vec3 origin_;
    Box catchment_;  ///< in the scene's own coordinates
    Bounds bounds_;
    SolidSet solids_;
    std::vector<BodyState> states_;
    std::vector<BodyControl> controls_;
    std::vector<BodyData> data_;
    std::optional<double> keyframe_start_ = 0;
    double thinnest_free_m_ = std::numeric_limits<double>::infinity();
    double shortest_free_m_ = std::numeric_limits<double>::infinity();  ///< by each one's longest side
    ContactSolver contact_solver_;
};

}  // namespace decant
