#pragma once
// The stages that trapped air adds to a step. Each does nothing in a step that follows no air.

#include "sim/isph/neighbourhood.hpp"
#include "sim/isph/pocket_equations.hpp"
#include "sim/isph/poisson_solver.hpp"
#include "sim/sph/probes.hpp"

namespace decant::DECANT_TARGET {

class TrappedAir {
public:
    /// All that the host reads after a solve, so that air adds no wait for the device.
    struct Report {
        ConjugateGradientState solved;
        uint32_t ceiling;  ///< particles that fall into a cavity
        PocketTable table;
        int dissolved_count;
        Sphere<> dissolved[8];  ///< pockets that have become too small to follow; any more go unseen
    };

    TrappedAir() { restore({}); }

    [[nodiscard]] const AirState& state() const { return state_; }

    void restore(const AirState& state) {
        state_ = state;
        Report report{};
        report.table.count = 1 + static_cast<int>(state.pockets.size());
        std::ranges::copy(state.pockets, report.table.pockets + 1);
        report_.upload({&report, 1});
    }

    /// Tells the particles near the last step's pockets the pressure that their surface is at.
    void begin(IsphFields& fields, const StepParameters& step) {
        fields.air_pressures =
            state_.pockets.empty() ? nullptr : air_pressures_.discard_and_resize(fields.padded_count());
        const PocketTable* table = &report_.data()->table;
        launch_lanes(
            "air near surfaces", state_.pockets.empty() ? 0 : fields.count, DECANT_KERNEL(int i) {
                Real near = -1.0F;
                fields.neighbours.for_each(i, [&](size_t slot) {
                    near = max(near, gather(fields.pockets, fields.neighbours.offsets + slot));
                });
                near = select(load(fields.pockets + i) < 0.0F, near, load(fields.pockets + i));
                Real pressures = 0.0F;
                for_each_body(
                    select(near > 0.0F && near < static_cast<float>(table->count), near, -1.0F),
                    [&](int number, Mask lanes) {
                        const Pocket& pocket = table->pockets[number];
                        const double excess_pa = pocket.pressure_pa - table->pockets[pocket.reference].pressure_pa;
                        pressures = select(lanes, Real(static_cast<float>(excess_pa) / step.density), pressures);
                    });
                store(fields.air_pressures + i, pressures);
            });
    }

    void find(IsphFields& fields, const StepParameters& step, const SolidSet& solids, const Box& liquid,
              std::span<const TapFlow> taps, const Drains& drains) {
        fields.air = equations_.system = {};
        ceiling_ = ceiling_sum_.start(1);
        if (!step.traps_air) return;
        if (state_.pockets.empty()) count_ceiling(fields, step, ceiling_);
        if (!is_search_due(step, solids, taps)) return;
        const std::vector<Site> sites = choose_sites(solids, liquid, fields.count, step.spacing);
        if (sites.empty()) {
            if (!state_.pockets.empty()) restore({{}, 0});
            return;
        }
        for (const TapFlow& tap : taps) {
            if (tap.is_air) expose_around(fields, blown_centre(tap, step.spacing), step.spacing);
        }
        PocketTable* table = &report_.data()->table;
        map_ = finder_.find(fields, sites, solids, step.spacing, taps, drains, table,
                            Describe{fields.shifts, fields.projections, fields.surface, fields.thinness,
                                     fields.wall_distance, step.spacing});
        const int bodies = fields.solids.count;
        const size_t pairs = static_cast<size_t>(max_pockets) * bodies;
        fields.air = {table,
                      rows_.discard_and_resize(max_pockets),
                      dry_areas_.discard_and_resize(pairs),
                      body_pressures_.discard_and_resize(bodies),
                      couplings_.discard_and_resize(fields.padded_count()),
                      faces_.discard_and_resize(fields.padded_count()),
                      coupled_.start(max_pockets * WideSum::slots),
                      bodies,
                      step.speed_unit};
        equations_ = {fields.air,
                      table,
                      map_.census,
                      {dry_walls_.discard_and_resize(pairs), surroundings_.discard_and_resize(bodies)},
                      surfaces_.start(max_pockets * PocketSurface::slots)};
        sum_dry_walls(fields.solids, map_, table, equations_.dry);
        begin_rows(step, equations_);
    }

    /// After the free surface has its pressure and the velocities are predicted.
    void assemble(const IsphFields& fields, const StepParameters& step) const {
        if (!is_followed()) return;
        const PocketEquations equations = equations_;
        const Solids bodies = fields.solids;
        launch_lanes(
            "pocket surfaces", fields.count, DECANT_KERNEL(int i) { equations.add_faces(fields, step, i); });
        launch(
            "pocket equations", max_pockets, DECANT_KERNEL(int pocket) {
                if (pocket > 0 && pocket < equations.table->count) equations.assemble_row(bodies, step, pocket);
            });
    }

    void take_solution(const StepParameters& step, const ConjugateGradientState* solved) const {
        Report* report = report_.data();
        const ReductionSlots<Sum> ceiling = ceiling_;
        launch(
            "report solve", 1, DECANT_KERNEL(int) {
                report->solved = *solved;
                report->ceiling = static_cast<uint32_t>(ceiling.total(0));
            });
        if (!is_followed()) return;
        const PocketEquations equations = equations_;
        launch(
            "compress gas", 1, DECANT_KERNEL(int) {
                equations.take_solution(step);
                list_dissolved(*equations.census, step.spacing, *report);
            });
        launch(
            "air around bodies", equations.system.bodies,
            DECANT_KERNEL(int body) { equations.find_pressure_around(body); });
    }

    /// Adds the air's impulses, after the liquid's.
    void push(const Solids& bodies, const StepParameters& step, const WallForceSums& sums) const {
        if (!is_followed()) return;
        const PocketEquations equations = equations_;
        launch(
            "air on bodies", bodies.count, DECANT_KERNEL(int body) {
                if (equations.table->count > 1) equations.push(bodies.items[body], step, body, sums);
            });
    }

    [[nodiscard]] bool is_followed() const { return equations_.system.table != nullptr; }

    /// Waits for the device.
    ConjugateGradientState read(const StepParameters& step, std::vector<Sphere<>>& dissolved) {
        // A cavity whose ceiling has this many particles would make the smallest pocket.
        constexpr uint32_t min_ceiling = 6;
        Report report{};
        copy_bytes(&report, report_.data(), is_followed() ? sizeof report : offsetof(Report, table));
        if (report.ceiling >= min_ceiling) state_.staleness += step.dt * step.correction_rate;
        if (!is_followed()) return report.solved;
        state_.pockets.assign(report.table.pockets + 1, report.table.pockets + report.table.count);
        dissolved.assign(report.dissolved, report.dissolved + report.dissolved_count);
        return report.solved;
    }

    /// Gives the samples the air's pressure, as of the last solve.
    void sample(const Solids& bodies, const vec3* points, LiquidSample* samples, int count) const {
        if (state_.pockets.empty() || !is_followed()) return;
        const AirMap map = map_;
        const PocketTable* table = equations_.table;
        launch(
            "sample air", count, DECANT_KERNEL(int k) {
                const vec3 eye = off_walls(bodies, points[k], map.air.grid.spacing);
                const int enclosure = map.enclosure_at(map.enclosures.nearest_cell(bodies, eye, eye, neighbour_radius));
                const int pocket = map.pocket_at(map.air.nearest_cell(bodies, eye, eye, neighbour_radius));
                const double reference_pa = enclosure > 0 ? table->pockets[enclosure].pressure_pa : 0;
                const double pocket_pa = pocket > 0 ? table->pockets[pocket].pressure_pa : reference_pa;
                samples[k].air_pa = static_cast<float>(reference_pa + (pocket_pa - reference_pa) * samples[k].dryness);
            });
    }

    // nvcc requires the function around a kernel to be public, and the types that it captures.

    struct Describe {
        Shift<>* shifts;
        Projection<>* projections;
        const SurfaceNormal<>* surface;
        const float* thinness;
        const float* wall_distance;
        float spacing;

        /// A layer with the air's pressure all through it holds nothing apart. Against a wall it needs no such depth.
        DECANT_INLINE SurfaceParticle operator()(int i) const {
            constexpr float first_layer = 0.8F;  // spacings
            const bool is_covered = min(shifts[i].exposure, projections[i].exposure) == 0;
            return {shifts[i].exposure, surface[i].normal, projections[i].exposure >= min_air_exposure,
                    thinness[i] < 0.5F, is_covered || wall_distance[i] < first_layer * spacing};
        }

        DECANT_INLINE void expose(int i) const {
            projections[i].exposure = max(projections[i].exposure, shifts[i].exposure);
        }
        DECANT_INLINE void cover(int i) const { shifts[i].exposure = projections[i].exposure = 0; }
    };

    /// The particles around a tap that blows under liquid are the surface of its next bubble.
    static void expose_around(const IsphFields& fields, vec3 centre, float spacing) {
        launch(
            "start bubble", fields.count, DECANT_KERNEL(int i) {
                const vec3 position = fields.positions[i].position;
                if (distance(position, centre) < (blown_radius + 0.25F) * spacing &&
                    intersect_segment(fields.solids, centre, position, 0.1F * wall_clearance * spacing) > 1)
                    fields.shifts[i].exposure = fields.projections[i].exposure = 1;
            });
    }

    /// Counts the particles that face down, and that liquid above presses into the air.
    static void count_ceiling(const IsphFields& fields, const StepParameters& step, ReductionSlots<Sum> ceiling) {
        launch_lanes(
            "count ceiling", fields.count, DECANT_KERNEL(int i) {
                const auto last = load(fields.projections + i);
                if (!any_lane(last.exposure > 0.5F)) return;
                const Real3 normal = load(fields.surface + i).normal;
                const float gravity = length(step.gravity);
                const Mask falls = first_lanes(fields.count - i) && last.exposure > 0.5F &&
                                   load(fields.thinness + i) < 0.5F &&
                                   dot(normal, broadcast(step.gravity)) > 0.5F * gravity &&
                                   dot(normal, last.pressure_gradient) < -2 * gravity;
                if (any_lane(falls))
                    ceiling.accumulate(0, static_cast<int64_t>(sum_of_lanes(select(falls, Real(1.0F), 0.0F))));
            });
    }

    static void begin_rows(const StepParameters& step, const PocketEquations& equations) {
        launch(
            "pocket pressures", max_pockets, DECANT_KERNEL(int pocket) {
                if (pocket < equations.table->count) equations.begin_row(step, pocket);
            });
    }

private:
    /// While there is no pocket, air is searched for only now and then, and whenever one may be closing.
    bool is_search_due(const StepParameters& step, const SolidSet& solids, std::span<const TapFlow> taps) {
        constexpr float rest_steps_between = 20;
        constexpr float sunk_between = 0.4F;  // spacings, of which a vessel loses the air
        // A pocket that has just opened may close again at once, so the search goes on for this long.
        constexpr float vigil_steps = 8;
        const float rest_steps = step.dt * step.correction_rate;
        if (!state_.pockets.empty() || std::ranges::any_of(taps, &TapFlow::is_air)) {
            state_.vigil_steps = vigil_steps;
        } else if (state_.vigil_steps > 0) {
            state_.vigil_steps -= rest_steps;
        } else {
            state_.staleness += max(
                rest_steps / rest_steps_between,
                step.dt * trapping_speed(solids, step.gravity, step.frame_velocity) / (sunk_between * step.spacing));
            if (state_.staleness < 1) return false;
        }
        state_.staleness = 0;
        return true;
    }

    DECANT_INLINE static void list_dissolved(const Census& census, float spacing, Report& report) {
        // Spacings. A larger pocket has not shrunk away, but has lost its liquid.
        constexpr float max_radius = 2;
        report.dissolved_count = 0;
        for (int k = 1; k < census.last.count; ++k) {
            const Pocket& pocket = census.last.pockets[k];
            const float radius = cbrtf(static_cast<float>(pocket.volume_m3) * (3 / (4 * pi)));
            if (census.pocket_after(k) == no_pocket && radius < max_radius * spacing &&
                report.dissolved_count < static_cast<int>(std::size(report.dissolved)))
                report.dissolved[report.dissolved_count++] = {pocket.centre, radius};
        }
    }

    AirState state_;
    PocketFinder finder_;
    AirMap map_;
    PocketEquations equations_{};
    Buffer<Report> report_;
    Buffer<PocketRow> rows_;
    Buffer<Twist, Use::sparse> dry_areas_;
    Buffer<DryWall, Use::sparse> dry_walls_;
    Buffer<Surroundings> surroundings_;
    Buffer<float> body_pressures_;
    Buffer<float, Use::sparse> couplings_, air_pressures_;
    Buffer<AirFace<>, Use::sparse> faces_;
    Reduction<Sum> coupled_, surfaces_, ceiling_sum_;
    ReductionSlots<Sum> ceiling_;
};

}  // namespace decant::DECANT_TARGET
