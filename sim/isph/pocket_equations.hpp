#pragma once
// Assembles the pockets' rows of the Poisson equation, and takes their result. Air exchanges no heat.

#include "sim/air/dry_walls.hpp"
#include "sim/isph/wall_forces.hpp"

namespace decant::DECANT_TARGET {

inline constexpr double heat_capacity_ratio = 1.4;

/// Sums over each pocket's free surface. Lengths are in spacings from its centre, and speeds in the step's unit.
struct PocketSurface {
    enum Slot {
        coupling = 0,
        size,
        flux,
        area,
        moment = area + 3,
        centre = moment + 3,
        velocity = centre + 3,
        slots = velocity + 3
    };
};

struct PocketEquations {
    PocketSystem system;
    PocketTable* table;
    const Census* census;
    DryWalls dry;
    ReductionSlots<Sum> surfaces;

    /// The unit of the Poisson equation's pressure, in pascals.
    DECANT_INLINE static double pascals(const StepParameters& step) {
        return double{step.density} / pressure_scale(step);
    }

    /// The volume that a unit of flux carries in the step.
    DECANT_INLINE static double flux_m3(const StepParameters& step) { return squared(double{step.spacing}) * step.dt; }

    /// The volume that its gas has at its pressure.
    DECANT_INLINE static double gas_volume_m3(const StepParameters& step, const Pocket& pocket) {
        return pocket.gas_m3 * pow(1 + pocket.pressure_pa / step.atmosphere_pa, -1 / heat_capacity_ratio);
    }

    DECANT_INLINE static float compliance_of(const StepParameters& step, const Pocket& pocket) {
        const double stiffness_pa = heat_capacity_ratio * (step.atmosphere_pa + pocket.pressure_pa);
        return static_cast<float>(gas_volume_m3(step, pocket) / flux_m3(step) * pascals(step) / stiffness_pa);
    }

    DECANT_INLINE void begin_row(const StepParameters& step, int pocket) const {
        const Pocket& own = table->pockets[pocket];
        const double reference_pa = own.reference == pocket ? 0 : table->pockets[own.reference].pressure_pa;
        system.rows[pocket] = {};
        system.rows[pocket].pressure = static_cast<float>((own.pressure_pa - reference_pa) / pascals(step));
    }

    DECANT_DEVICE void add_faces(const IsphFields& fields, const StepParameters& step, int i) const {
        Real3 area;
        bool has_area = false;
        system.for_each_at(fields, i, [&](int pocket, Mask lanes) {
            const Real exposure = load(fields.shifts + i).exposure;
            const Real3 position = load(fields.positions + i).position;
            if (!has_area) area = select(exposure > 0.0F, open_area(fields, step, i), Real3{});
            has_area = true;
            // The Poisson equation leaves the last gradient's flux to the particles that are only partly exposed.
            const Real3 velocity = (load(fields.predicted + i).velocity - broadcast(step.frame_velocity) +
                                    load(fields.projections + i).pressure_gradient * (exposure * step.dt)) *
                                   (1 / step.speed_unit);
            const Real3 place = (position - broadcast(table->pockets[pocket].centre)) * (1 / step.spacing);
            const Real size = approximate_length(area);
            const LaneSums add{surfaces, pocket * PocketSurface::slots, lanes};
            add(PocketSurface::coupling, load(system.couplings + i));
            add(PocketSurface::size, size);
            add(PocketSurface::flux, dot(area, velocity));
            add_impulse(add, PocketSurface::area, area, place);
            add_vector(add, PocketSurface::centre, place * size);
            add_vector(add, PocketSurface::velocity, velocity * size);
        });
        if (has_area) store(system.faces + i, {.area = area, .size = approximate_length(area)});
    }

    DECANT_INLINE void assemble_row(const Solids& bodies, const StepParameters& step, int pocket) const {
        int64_t sums[PocketSurface::slots];
        for (int slot = 0; slot < PocketSurface::slots; ++slot)
            sums[slot] = surfaces.total(pocket * PocketSurface::slots + slot);
        const float size = from_fixed(sums[PocketSurface::size]);
        const vec3 offset = decode_vector(sums + PocketSurface::centre) / (size + tiny);
        Twist area = decode_twist(sums + PocketSurface::area);
        area.angular = (area.angular - cross(offset, area.linear)) * step.spacing;
        table->pockets[pocket].centre += offset * step.spacing;

        PocketRow& row = system.rows[pocket];
        row.unclosed = close_boundary(bodies, step, pocket, area, size);
        row.coupling = from_fixed(sums[PocketSurface::coupling]);
        row.compliance = compliance_of(step, table->pockets[pocket]);
        row.diagonal = row.coupling;
        row.residual = system.take_coupled(pocket) - drift_flux(step, pocket, length(area.linear), size) +
                       step.speed_unit * (from_fixed(sums[PocketSurface::flux]) -
                                          dot(row.unclosed.linear, decode_vector(sums + PocketSurface::velocity)));
        for (int other = 1; other < table->count; ++other) {
            const Pocket& gas = table->pockets[other];
            if (other != pocket && gas.reference != pocket) continue;
            row.diagonal += compliance_of(step, gas);
            row.residual += static_cast<float>((gas_volume_m3(step, gas) - gas.volume_m3) / flux_m3(step));
        }
        for (int body = 0; body < bodies.count; ++body) {
            const Solid& solid = bodies.items[body];
            const Twist& dry_area = system.dry_area(pocket, body);
            row.residual += inner_product(dry_area, solid.predicted_velocity - Twist{step.frame_velocity});
            row.diagonal += inner_product(dry_area, solid.response(dry_area)) * step.particle_mass;
        }
    }

    /// A sealed vessel's volume follows what the solve has left of its flux too, so that the next step makes up for it.
    /// In a small bubble, such an error would be a great pressure.
    DECANT_INLINE void take_solution(const StepParameters& step) const {
        // Over the atmosphere's. A piston that closes a vessel completely would raise the pressure without end.
        constexpr double min_pressure = 0.01;
        constexpr double max_pressure = 100;
        for (int pocket = 1; pocket < table->count; ++pocket) {
            Pocket& own = table->pockets[pocket];
            PocketRow& row = system.rows[pocket];
            const float change = row.solution + (own.reference == pocket ? 0 : system.rows[own.reference].solution);
            const float compression = row.compliance * change + (own.reference == pocket ? row.residual : 0);
            const double volume_m3 = gas_volume_m3(step, own) - compression * flux_m3(step);
            own.volume_m3 = fmax(volume_m3, own.gas_m3 * pow(max_pressure, -1 / heat_capacity_ratio));
            own.pressure_pa =
                fmin(fmax(own.pressure_pa + change * pascals(step), (min_pressure - 1) * step.atmosphere_pa),
                     (max_pressure - 1) * step.atmosphere_pa);
            row.pressure += row.solution;
        }
    }

    /// Areas have errors, and the pressure that a body has all round it must not act through them.
    DECANT_INLINE void find_pressure_around(int body) const {
        float faces = 0;
        float weighed_pressure = 0;
        for (int pocket = 1; dry.surroundings[body].has_reference_air == 0 && pocket < table->count; ++pocket) {
            const float count =
                system.is_reference(pocket) ? 0 : static_cast<float>(dry.sums[pocket * system.bodies + body].faces);
            faces += count;
            weighed_pressure += count * system.rows[pocket].pressure;
        }
        system.body_pressures[body] = weighed_pressure / (faces + tiny);
    }

    DECANT_DEVICE void push(const Solid& solid, const StepParameters& step, int body, const WallForceSums& sums) const {
        const Twist impulse =
            system.impulse_from(body, &PocketRow::pressure) - system.pocket_area(body) * system.body_pressures[body];
        sums.total.add_reaction(step, body, impulse, 0);
        if (!solid.is_free()) return;
        sums.without_shear.add_reaction(step, body, impulse, 0);
        sums.solved.add_reaction(step, body, system.impulse_from(body, &PocketRow::solution), 0);
    }

private:
    /// What a batch's neighbours and walls leave open. By Gauss's theorem, its flux completes the divergence.
    DECANT_INLINE static Real3 open_area(const IsphFields& fields, const StepParameters& step, int i) {
        const Real3 position = load(fields.positions + i).position;
        Real3 sum;
        fields.neighbours.for_each(i, [&](size_t slot) {
            sum += (gather(fields.positions, fields.neighbours.offsets + slot).position - position) *
                   load(fields.neighbours.weights + slot);
        });
        return wall_area(fields, i) + sum * (2 * step.spacing);
    }

    /// Sets the pocket's dry areas so that they close its boundary with the `free_area` of its surface. Otherwise a
    /// pocket that is carried evenly would be compressed. Returns what is left for each unit of the surface's `size`.
    [[nodiscard]] DECANT_INLINE Twist close_boundary(const Solids& bodies, const StepParameters& step, int pocket,
                                                     const Twist& free_area, float size) const {
        // The cells' faces are far less accurate than the particles' areas.
        constexpr float surface_share = 0.05F;
        const vec3 centre = table->pockets[pocket].centre;
        const auto moved = [](const Twist& area, vec3 by) {
            return Twist{area.linear, area.angular + cross(by, area.linear)};
        };
        const auto faces_of = [&](int body) {
            const bool counts = !system.is_reference(pocket) || dry.surroundings[body].parts_enclosures();
            return counts ? static_cast<float>(dry.sums[pocket * bodies.count + body].faces) : 0;
        };
        Twist gap = free_area;
        float shares = surface_share * size + tiny;
        for (int body = 0; body < bodies.count; ++body) {
            const DryWall& wall = dry.sums[pocket * bodies.count + body];
            const Twist area{vec3(wall.area[0], wall.area[1], wall.area[2]), decode_vector(wall.moment) * step.spacing};
            system.dry_area(pocket, body) = faces_of(body) > 0 ? area : Twist{};
            gap = gap + moved(system.dry_area(pocket, body), bodies.items[body].centre - centre);
            shares += faces_of(body);
        }
        for (int body = 0; body < bodies.count; ++body) {
            Twist& area = system.dry_area(pocket, body);
            area = area - moved(gap, centre - bodies.items[body].centre) * (faces_of(body) / shares);
        }
        return size > 0 ? gap * (surface_share / shares) : Twist{};
    }

    /// Particles also move by shifts, which are no flux. This flux brings the pocket back to the volume of its gas.
    [[nodiscard]] DECANT_INLINE float drift_flux(const StepParameters& step, int pocket, float flat_area,
                                                 float size) const {
        constexpr float measure_error = 0.1F;  // spacings, all over the surface
        // The flux through a bubble's surface drifts more than that through a level one, whose measure is coarser.
        const float part_per_step = glm::mix(0.3F, 0.1F, saturate(2 * flat_area / (size + tiny)));
        if (system.is_reference(pocket)) return 0;
        const Region* region = census->regions;
        while (region->pocket != pocket) ++region;
        const float excess =
            region->volume() - static_cast<float>(table->pockets[pocket].volume_m3 / cubed(step.spacing));
        const float error = measure_error * size;
        return (excess - min(max(excess, -error), error)) * (part_per_step * step.correction_rate * step.spacing);
    }
};

}  // namespace decant::DECANT_TARGET
