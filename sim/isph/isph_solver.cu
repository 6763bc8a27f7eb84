// Incompressible SPH by pressure projection (Cummins and Rudman 1999). A smooth pressure acts on velocities, and the
// particles' packing acts on positions alone, so shear meets no friction that grows with depth.

#include "sim/isph/body_drag.hpp"
#include "sim/isph/foam.hpp"
#include "sim/isph/mixing.hpp"
#include "sim/isph/momentum_balance.hpp"
#include "sim/isph/poisson_solver.hpp"
#include "sim/isph/prediction.hpp"
#include "sim/isph/projection.hpp"
#include "sim/isph/trapped_air.hpp"
#include "sim/isph/wall_terms.hpp"
#include "sim/sph/particle_solver.hpp"

namespace decant::DECANT_TARGET {
namespace {

void advect(const IsphFields& fields, const StepParameters& step, const Advection& advection) {
    launch_lanes(
        "advect", fields.count, DECANT_KERNEL(int i) {
            const auto predicted = load(fields.predicted + i);
            const Real3 unforced = load(fields.velocities + i).velocity + broadcast(step.gravity * step.dt);
            const auto moved = advection.move(fields, step, i, {unforced, predicted.density}, predicted.velocity,
                                              load(fields.shifts + i).displacement, load(fields.wall_distance + i));
            store(fields.positions + i, {.position = moved.position, .pressure = load(fields.positions + i).pressure});
            store(fields.velocities + i, {.velocity = moved.velocity, .density = predicted.density});
        });
}

class Solver final : public ParticleSolver {
public:
    Solver(float spacing, std::span<const Box> drains, const LiquidTable& liquids)
        : ParticleSolver(spacing, drains, liquids), liquids_(liquids) {}

    ForceResult solve_velocities(const StepParameters& step, const SolidSet& solids,
                                 std::span<const TapFlow> taps) override {
        if (view().count > 0) return graphs_.queue([&] { return project_velocities(step, solids, taps); });
        if (!air().pockets.empty()) set_air({});
        return {.impulses = std::vector<LiquidImpulse>(solids.items.size())};
    }

    void set_air(const AirState& air) override { air_.restore(air); }
    [[nodiscard]] AirState air() const override { return air_.state(); }

    Particles entrain_air(const StepParameters& step) override {
        return liquids_.has_heads && view().count > 0 ? entrainment_.entrain(fields_, step, liquids_.count)
                                                      : Particles(liquids_.count);
    }

    AdvectionResult advect_particles(const StepParameters& step, const SolidSet& solids,
                                     const Inflow& inflow) override {
        return graphs_.queue([&] {
            const Advection advection = begin_advection(fields_, solids, inflow.nozzles);
            advect(fields_, step, advection);
            if (liquids_.bursts && !step.only_packs) burst_foam(fields_, step, liquids_.burst_rate, advection.removals);
            return end_advection(step, solids, inflow.emitted);
        });
    }

private:
    void sample_air(const Solids& solids, const vec3* points, LiquidSample* samples, int count) const override {
        air_.sample(solids, points, samples, count);
    }

    ForceResult project_velocities(const StepParameters& step, const SolidSet& solids, std::span<const TapFlow> taps) {
        const AirState air_before = air_.state();
        begin_impulses(fields_, solids);
        find_neighbours(fields_, step, solids);
        buffers_.resize(fields_, liquids_);
        const bool has_free_bodies = std::ranges::any_of(solids.items, &Solid::is_free);

        air_.begin(fields_, step);
        if (liquids_.count > 1) compute_properties(fields_, step);
        compute_wall_terms(fields_, step);
        predict(fields_, step);
        air_.find(fields_, step, solids, statistics().box, taps, drains());

        fields_.curvatures = hand_over<CurvatureSums<>>(fields_.ghosts);
        fields_.wall_forces[0] = hand_over<WallForce<>>(fields_.wall_motion);
        apply_cohesion(fields_, step);
        apply_free_surface(fields_, step);
        if (step.has_implicit_viscosity) solve_viscosity(step, has_free_bodies);
        air_.assemble(fields_, step);

        auto* scratch = hand_over<Fractions<>>(fields_.surface);
        if (liquids_.has_mixing && !step.only_packs) mix_liquids(fields_, step, scratch);
        if (liquids_.count > 1) weigh_by_density(fields_, step);
        if (liquids_.has_interfaces) apply_interface_tension(fields_, step);
        poisson_.solve(fields_, step, cells(), statistics().box, has_free_bodies, hand_over<float>(scratch));
        store_pressure(fields_, step);
        air_.take_solution(step, poisson_.result());

        fields_.wall_forces[1] = hand_over<WallForce<>>(fields_.curvatures);
        const WallForceSums forces = balance_.begin(fields_.solids.count);
        project(fields_, step, forces);
        balance_.balance(fields_, step);
        air_.push(fields_.solids, step, forces);

        std::vector<Sphere<>> bubbles;
        const ConjugateGradientState solved = air_.read(step, bubbles);
        if (solved.has_failed) {
            revert_particles();
            air_.restore(air_before);
            throw SolverFailure("the pressure did not converge in " + std::to_string(solved.iterations) +
                                " iterations; raise solver.max_iterations, solver.max_density_error or liquid.spacing");
        }
        return {solved.mean_error, solved.iterations, balance_.impulses(step), bubbles};
    }

    void solve_viscosity(const StepParameters& step, bool has_free_bodies) {
        if (has_free_bodies) body_drag_.begin(fields_, step);
        const auto move_walls = [&](const ViscosityIterate<>* iterate) {
            if (has_free_bodies) body_drag_.follow(fields_, step, iterate);
        };
        if (liquids_.count > 1) weigh_by_viscosity(fields_, step, false);
        const ViscosityIterate<>* diffused = viscosity_.solve(fields_, step, fields_.predicted, move_walls);
        if (liquids_.count > 1) weigh_by_viscosity(fields_, step, true);
        apply_viscosity(fields_, step, diffused);
    }

    LaunchGraphs graphs_;
    LiquidTable liquids_;
    IsphFields fields_;
    IsphBuffers buffers_;
    ViscositySolver viscosity_;
    BodyDrag body_drag_;
    PoissonSolver poisson_;
    MomentumBalance balance_;
    TrappedAir air_;
    AirEntrainment entrainment_;
};

}  // namespace

std::unique_ptr<LiquidSolver> make_isph_solver(float spacing, std::span<const Box> drains, const LiquidTable& liquids) {
    return std::make_unique<Solver>(spacing, drains, liquids);
}

}  // namespace decant::DECANT_TARGET
