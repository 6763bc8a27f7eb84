#pragma once

#include <optional>

#include "sim/solids/contact_solver.hpp"
#include "sim/solids/mass.hpp"
#include "sim/solids/solid_set.hpp"

namespace decant {

/// All that a body carries from one step to the next.
struct BodyState {
    Pose pose;
    Twist velocity;         ///< about its centre of mass
    Twist support;          ///< the acceleration that other bodies gave it in the last step
    Twist pending_impulse;  ///< from particles that hit it after it had moved
    float carried_mass = 0;
};

/// Moves a scene's bodies: by keyframes, by hand, or freely under gravity, contacts and the liquid's push.
class Bodies {
public:
    explicit Bodies(const Scene& scene);

    [[nodiscard]] const SolidSet& solids() const { return solids_; }
    [[nodiscard]] const std::vector<BodyState>& states() const { return states_; }
    void restore(std::vector<BodyState> states);

    /// Takes a body in hand, which carries it evenly to `pose` by `arrival` seconds and holds it there.
    void hold(size_t body, const Pose& pose, double arrival);
    /// Lets go. A body with a density is free again; any other stays where it is.
    void release(size_t body);
    /// Keyframe time 0 falls at `start` seconds. With no start, keyframed bodies stay where they are.
    void play_keyframes(std::optional<double> start);

    /// The longest step up to `dt` in which no body near `liquid` moves more than `stride`, and none moves so far as
    /// to pass through another.
    [[nodiscard]] double limit_step(double time, double dt, const Box& liquid, double stride) const;
    /// Gives the solids their velocities for the step, and their end frames as far as they are known.
    void begin_step(double time, double dt);
    /// Moves the free bodies, which settles their end frames.
    void respond(std::span<const LiquidPush> pushes, double dt);
    /// Takes what the particles did as they moved, and ends the step.
    void end_step(std::span<const LiquidPush> pushes);

    /// The speed of the fastest point of any body near `liquid` in this step.
    [[nodiscard]] float fastest_near(const Box& liquid, double dt) const;

private:
    struct Grip {
        Pose target;
        double arrival = 0;
    };
    struct Part {
        MassProperties unit_mass;
        dvec3 imbalance{0};  ///< on an axle: volume times the way from there to its centre of mass
        std::vector<Record> probes;
        double radius_m = 0;  ///< from the centre to the furthest point
        std::optional<Grip> grip;
        Pose next_pose;
    };

    [[nodiscard]] bool is_free(size_t body) const;
    [[nodiscard]] Pose driven_pose(size_t body, double time, double dt) const;
    [[nodiscard]] Twist velocity_between(size_t body, const Pose& from, const Pose& to, double dt) const;
    [[nodiscard]] double speed_of(size_t body, const Twist& velocity) const;
    [[nodiscard]] double speed_during(size_t body, double time, double dt) const;
    [[nodiscard]] bool is_near(size_t body, const Box& box, double margin) const;
    [[nodiscard]] ContactBody contact_body(size_t body) const;
    [[nodiscard]] std::vector<Contact> contacts(std::span<const ContactBody> bodies, double dt) const;

    const Scene& scene_;
    Box bounds_;
    SolidSet solids_;
    std::vector<BodyState> states_;
    std::vector<Part> parts_;
    std::optional<double> keyframe_start_ = 0;
    double smallest_free_m_ = std::numeric_limits<double>::infinity();
    ContactSolver contact_solver_;
};

}  // namespace decant
