#include "sim/sph/liquid_solver.hpp"

#include "sim/solids/device_solids.hpp"
#include "sim/sph/advection.hpp"
#include "sim/sph/interactions.hpp"
#include "sim/sph/particle_store.hpp"
#include "sim/sph/pressure.hpp"
#include "sim/sph/viscosity.hpp"

namespace decant::DECANT_TARGET {
namespace {

void zero_velocity_and_pressure(const Fields& fields) {
    launch(
        "zero velocities", fields.count, DECANT_KERNEL(int i) {
            fields.positions[i].pressure = 0;
            fields.velocities[i].velocity = vec3(0);
        });
}

void apply_stirrer(const Fields& fields, const Stirrer& stirrer) {
    launch(
        "stir", fields.count, DECANT_KERNEL(int i) {
            const vec3 across = cross(fields.positions[i].position - stirrer.point, stirrer.direction);
            const float weight = saturate(1 - dot(across, across) / squared(stirrer.radius));
            fields.velocities[i].velocity += (stirrer.velocity - fields.velocities[i].velocity) * weight;
        });
}

float mean_compression(const Fields& fields, Reduction<Sum>& reduction) {
    const auto slots = reduction.start(1);
    launch_lanes(
        "measure compression", fields.count, DECANT_KERNEL(int i) {
            slots.accumulate(0, to_fixed(sum_of_lanes(max(load(fields.velocities + i).density - 1.0F, Real(0.0F)))));
        });
    return from_fixed(reduction.totals(0, 1)[0]) / static_cast<float>(fields.count);
}

class Solver final : public LiquidSolver {
public:
    Solver(float spacing, std::span<const Box> drains) : store_(spacing) {
        drains_.upload(drains);
        store_.replace({});
    }

    ForceResult solve_velocities(const StepParameters& step, const SolidSet& solids) override {
        const ImpulseAccumulator impulses = begin_impulses(solids);
        ForceResult result;
        if (store_.count() > 0) {
            result = step.method == SolverMethod::dfsph ? solve_dfsph(step, solids, impulses)
                                                        : solve_mueller(step, solids, impulses);
            accumulate_body_impulses(fields_, step, impulses);
        }
        result.impulses = read_impulses(step);
        return result;
    }

    AdvectionResult advect_particles(const StepParameters& step, const SolidSet& solids,
                                     const Particles& emitted) override {
        float max_body_displacement = 0;
        for (const Solid& solid : solids.items)
            max_body_displacement = std::max(max_body_displacement, solid.max_displacement_m);
        store_.bind(fields_);
        const ImpulseAccumulator impulses = begin_impulses(solids);
        advect(fields_, step, max_body_displacement, {drains_.data(), static_cast<int>(drains_.size())}, impulses,
               counts_.start(removal_kinds));
        const std::vector<int64_t> removed = counts_.totals(0, removal_kinds);
        AdvectionResult result{static_cast<int>(removed[lost]), static_cast<int>(removed[drained]),
                               static_cast<int>(removed[non_finite]), read_impulses(step)};
        store_.update(result.lost + result.drained + result.non_finite, emitted);
        return result;
    }

    void stir(const Stirrer& stirrer) override {
        store_.bind(fields_);
        apply_stirrer(fields_, stirrer);
        store_.update(0, {});
    }

    void bring_to_rest() override {
        store_.bind(fields_);
        zero_velocity_and_pressure(fields_);
        store_.update(0, {});
    }

    void set_particles(const Particles& particles) override { store_.replace(particles); }
    [[nodiscard]] Particles particles() const override { return store_.to_host(); }
    [[nodiscard]] ParticleView view() const override { return store_.view(); }
    [[nodiscard]] const ParticleStatistics& statistics() const override { return store_.statistics(); }

private:
    /// Bender and Koschier 2017, algorithm 1.
    ForceResult solve_dfsph(const StepParameters& step, const SolidSet& solids, ImpulseAccumulator impulses) {
        using enum PressureSolver::Constraint;
        find_neighbours(step, solids);
        compute_wall_terms<DfsphKernels>(fields_, step, impulses);
        compute_density_and_viscosity<DfsphKernels>(fields_, step);
        add_surface_tension(fields_, step);
        coupling_.begin(fields_, step, std::ranges::any_of(solids.items, &Solid::inverse_mass));

        const auto divergence = pressure_.solve(fields_, step, divergence_free, coupling_);
        apply_non_pressure_forces(fields_, step);
        apply_pressure(fields_);
        if (step.has_implicit_viscosity) viscosity_.solve(fields_, step);
        const auto density = pressure_.solve(fields_, step, constant_density, coupling_);
        apply_pressure(fields_);
        return {density.mean_error, divergence.iterations + density.iterations, {}};
    }

    /// Müller, Charypar and Gross 2003, section 3.
    ForceResult solve_mueller(const StepParameters& step, const SolidSet& solids, ImpulseAccumulator impulses) {
        find_neighbours(step, solids);
        compute_wall_terms<MuellerKernels>(fields_, step, impulses);
        compute_density_and_viscosity<MuellerKernels>(fields_, step);
        add_surface_tension(fields_, step);
        apply_non_pressure_forces(fields_, step);
        apply_pressure(fields_);
        if (step.has_implicit_viscosity) viscosity_.solve(fields_, step);
        return {mean_compression(fields_, counts_), 0, {}};
    }

    void find_neighbours(const StepParameters& step, const SolidSet& solids) {
        const auto is_thin = [&](const Solid& solid) { return is_thin_wall(solid, step.spacing); };
        store_.bind(fields_);
        buffers_.resize(fields_, std::ranges::any_of(solids.items, is_thin));
        fields_.neighbours =
            search_.find(store_.cells(), fields_.positions, fields_.count, neighbour_radius * step.spacing);
    }

    ImpulseAccumulator begin_impulses(const SolidSet& solids) {
        fields_.solids = solids_.upload(solids);
        return {impulses_.start(fields_.solids.count * ImpulseAccumulator::slots_per_body)};
    }

    [[nodiscard]] std::vector<LiquidImpulse> read_impulses(const StepParameters& step) const {
        const std::vector<int64_t> totals =
            impulses_.totals(0, fields_.solids.count * ImpulseAccumulator::slots_per_body);
        std::vector<LiquidImpulse> impulses;
        for (size_t first = 0; first < totals.size(); first += ImpulseAccumulator::slots_per_body) {
            const int64_t* slots = totals.data() + first;
            impulses.push_back(ImpulseAccumulator::decode(step, [slots](int slot) { return slots[slot]; }));
        }
        return impulses;
    }

    ParticleStore store_;
    Fields fields_;
    FieldBuffers buffers_;
    DeviceSolids solids_;
    Buffer<Box> drains_;
    NeighbourSearch search_;
    PressureSolver pressure_;
    ViscositySolver viscosity_;
    BodyCoupling coupling_;
    Reduction<Sum> impulses_;
    Reduction<Sum> counts_;
};

}  // namespace

std::unique_ptr<LiquidSolver> make_liquid_solver(float spacing, std::span<const Box> drains) {
    return std::make_unique<Solver>(spacing, drains);
}

}  // namespace decant::DECANT_TARGET
