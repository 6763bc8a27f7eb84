#include "sim/waves/wave_solver.hpp"

#include "sim/core/error.hpp"
#include "sim/solids/device_solids.hpp"
#include "sim/waves/buoyancy.hpp"
#include "sim/waves/eddies.hpp"
#include "sim/waves/ground.hpp"
#include "sim/waves/ocean.hpp"
#include "sim/waves/ripples.hpp"
#include "sim/waves/river.hpp"
#include "sim/waves/river_spray.hpp"
#include "sim/waves/shallow_water.hpp"

namespace decant::DECANT_TARGET {
namespace {

std::vector<double> depths_at_start(const Scene& scene, const ColumnGrid& grid, const std::vector<Bed>& beds) {
    std::vector<double> depths(grid.count());
    for (int i = 0; i < grid.count(); ++i) {
        double top = std::max(scene.waves->level, beds[i].height);
        for (const Box& block : scene.blocks) {
            if (block.contains(at_height(grid.centre_of(grid.node_at(i)), block.max.y)))
                top = std::max<double>(top, block.max.y);
        }
        depths[i] = top - beds[i].height;
    }
    return depths;
}

/// The columns under an emitter, of which there is at least one, with their rise for each m³.
Spring spring_of(const Emitter& emitter, const ColumnGrid& grid) {
    const vec2 centre = grid.centre_of(grid.node_at(grid.index_of(grid.node_near(plan_of(emitter.position)))));
    // A radius of no whole squared number of cells leaves no doubt about any column.
    const float radius = grid.cell * std::sqrt(std::floor(squared(lesser(emitter.radius / grid.cell, 300))) + 0.5F);
    int count = 0;
    for (int i = 0; i < grid.count(); ++i) count += distance(grid.centre_of(grid.node_at(i)), centre) <= radius ? 1 : 0;
    return {centre, radius, 1 / (count * squared<double>(grid.cell))};
}

class Water final : public WaveSolver {
public:
    Water(const Scene& scene, const SolidSet& solids, double time, const WaveState& state)
        : scene_(scene),
          waves_(*scene.waves),
          grid_(columns_of(scene)),
          ripples_(grid_),
          floating_(Hulls(scene, solids)),
          time_(time) {
        if (waves_.ocean) {
            ocean_.emplace(scene);
            eddies_.emplace();
        }
        if (waves_.flow == Flow::shallow) shallows_.emplace(grid_);
        if (waves_.flow == Flow::river) {
            river_.emplace(grid_);
            spray_.emplace(grid_, cubed(waves_.drop_size * grid_.cell));
        }
        host_beds_ = std::make_shared<std::vector<Bed>>(lay_beds(scene, ocean_ ? ocean_->deviation() : 0));
        for (const Emitter& emitter : scene.emitters) unit_springs_.push_back(spring_of(emitter, grid_));
        drains_.upload(scene.drains);
        const int count = grid_.count();
        columns_ = {grid_,
                    -scene.gravity.y,
                    beds_.upload(*host_beds_),
                    depths_.upload(depths_at_start(scene, grid_, *host_beds_)),
                    reinterpret_cast<vec2*>(velocities_.zeroed(2 * count)),
                    churn_.zeroed(count),
                    impacts_.zeroed(count)};
        foam_.zeroed(count);
        next_foam_.zeroed(count);
        published_.zeroed(count);

        if (!state.depths.empty()) restore(state);
        if (ocean_) ocean_->move_to(time, 0);
        if (state.depths.empty() && ocean_ && shallows_) follow_sea(columns_, view(), 1);
        show();
        if (!state.depths.empty()) return;
        find_displaced(solids);
        ripples_.accept_displaced();
    }

    [[nodiscard]] double longest_step() const override {
        return std::min(water_step(), floating_.longest_step(scene_));
    }

    std::vector<LiquidPush> push(const SolidSet& solids, double dt) override {
        return floating_.push(view(), solids_.upload(solids), scene_, solids, static_cast<float>(dt));
    }

    void move(const SolidSet& solids, double time, bool must_move) override {
        if (!must_move && time - time_ < water_step() / 2) return;
        const auto dt = static_cast<float>(time - time_);
        const auto round = static_cast<uint32_t>(std::llround(64 * time / water_step()));
        rain_on(columns_, waves_.rain * squared(grid_.cell) * dt, round);
        find_displaced(solids);
        if (ocean_) move_ocean(time, dt);
        if (waves_.flow != Flow::none) run_springs_and_drains(time);
        if (shallows_) shallows_->step(columns_, dt, ocean_ ? columns_.gravity / (length(waves_.ocean->wind) + 1) : 0);
        if (river_) river_->step(columns_, dt);
        if (spray_) spray_->step(columns_, dt, round);
        ripples_.step(columns_, dt, touch_, waves_.drop_size, ocean_.has_value());
        if (waves_.flow != Flow::none && scene_.liquid.froth > 0) {
            carry_foam(columns_, foam_.data(), next_foam_.data(), dt, scene_.liquid.froth);
            foam_.swap(next_foam_);
        }
        show();
        time_ = time;
        if (must_move) touch_ = {};
    }

    void touch(vec3 point, float radius) override { touch_ = {plan_of(point), std::max(radius, 3 * grid_.cell)}; }

    [[nodiscard]] WaterView view() const override {
        WaterView water{grid_, waves_.level, beds_.data(), published_.data()};
        if (ocean_) ocean_->expose(water);
        return water;
    }

    [[nodiscard]] WaterField field() const override {
        const WaterView water = view();
        return {time_,
                grid_,
                waves_.level,
                host_beds_,
                published_.to_host(grid_.count()),
                water.sea_side,
                water.sea_cell,
                ocean_ ? ocean_->deviation() : 0,
                download(water.sea, squared(water.sea_side)),
                eddies_ ? eddies_->slopes() : std::vector<vec2>()};
    }

    [[nodiscard]] WaveState state() override {
        WaveState state{emitted_m3_, drained_m3_, depths_.to_host(grid_.count()), {}, {}};
        for (const Buffer<float>* field : stored_fields()) state.fields.push_back(field->to_host(field->size()));
        state.drops = drops();
        return state;
    }

    [[nodiscard]] std::vector<Speck> drops() override {
        return spray_ ? spray_->drops().to_host() : std::vector<Speck>();
    }

private:
    [[nodiscard]] double water_step() const {
        constexpr double courant = 0.5;
        return std::min(courant * grid_.cell / ripple_speed(columns_.gravity, grid_.cell), 1.0 / 30);
    }

    /// In the order of docs/files.md.
    std::vector<Buffer<float>*> stored_fields() {
        std::vector fields = {&velocities_, &foam_, &ripples_.heights(), &ripples_.rates(), &ripples_.displaced()};
        if (shallows_) fields.push_back(&shallows_->speeds());
        if (river_) fields.push_back(&river_->speeds());
        if (ocean_) fields.insert(fields.end(), {&ocean_->foam(), &eddies_->vorticity()});
        return fields;
    }

    void restore(const WaveState& state) {
        const std::vector<Buffer<float>*> fields = stored_fields();
        const auto fits = [](const Buffer<float>* field, const std::vector<float>& stored) {
            return field->size() == stored.size();
        };
        if (state.depths.size() != depths_.size() || !std::ranges::equal(fields, state.fields, fits)) {
            throw InputError("the stored state has other waves than the scene");
        }
        depths_.upload(state.depths);
        for (size_t k = 0; k < fields.size(); ++k) fields[k]->upload(state.fields[k]);
        if (spray_) spray_->drops().replace(state.drops);
        emitted_m3_ = state.emitted_m3;
        drained_m3_ = state.drained_m3;
    }

    void move_ocean(double time, float dt) {
        constexpr float eddy_renewal = 0.4F;
        const float pace =
            std::sqrt(columns_.gravity / (waves_.ocean->tile / static_cast<float>(waves_.ocean->resolution)));
        ocean_->move_to(time, dt);
        eddies_->step(time * pace, dt * pace, eddy_renewal);
        if (shallows_) follow_sea(columns_, view(), dt * pace);
    }

    void find_displaced(const SolidSet& solids) {
        const Solids on_device = solids_.upload(solids);
        for (int body = 0; body < on_device.count; ++body) {
            const Body& own = scene_.bodies[body];
            if (own.shape.type == ShapeType::plane || is_land(own)) continue;
            const RigidFrame& frame = solids.items[body].start;
            const Pose pose{frame.origin, glm::quat_cast(frame.axes)};
            // A very light body rides its own ripples, and at full strength would keep them going.
            const float share = own.density > 0 ? lesser(3 * own.density / scene_.liquid.density, 1) : 1;
            ripples_.displace(columns_, view(), on_device, body, pose.to_world(solids.items[body].shape.box), share);
        }
    }

    void run_springs_and_drains(double time) {
        if (scene_.emitters.empty() && scene_.drains.empty()) return;
        std::vector<Spring> springs = unit_springs_;
        for (size_t k = 0; k < springs.size(); ++k) {
            const Emitter& emitter = scene_.emitters[k];
            const double volume = emitter.flow * (std::clamp(time, emitter.start, emitter.stop) -
                                                  std::clamp(time_, emitter.start, emitter.stop));
            springs[k].rise *= volume;
            emitted_m3_ += volume;
        }
        feed_and_drain(columns_, springs_.upload(springs), static_cast<int>(springs.size()), drains_.data(),
                       static_cast<int>(drains_.size()), drained_.start(1));
        drained_m3_ += static_cast<double>(drained_.totals(0, 1)[0]) / fixed_point_one * cubed<double>(grid_.cell);
    }

    void show() { publish(columns_, waves_.level, ripples_.heights().data(), foam_.data(), published_.data()); }

    const Scene& scene_;
    const Waves& waves_;
    ColumnGrid grid_;
    Columns columns_;
    std::optional<OceanTile> ocean_;
    std::optional<Eddies> eddies_;
    std::optional<ShallowWater> shallows_;
    std::optional<River> river_;
    std::optional<RiverSpray> spray_;
    Ripples ripples_;
    Floating floating_;
    Touch touch_;
    double time_;
    double emitted_m3_ = 0;
    double drained_m3_ = 0;
    std::shared_ptr<const std::vector<Bed>> host_beds_;
    std::vector<Spring> unit_springs_;
    DeviceSolids solids_;
    Buffer<Bed> beds_;
    Buffer<double> depths_;
    Buffer<float> velocities_, churn_, foam_, next_foam_;
    Buffer<uint32_t> impacts_;
    Buffer<Column> published_;
    Buffer<Spring> springs_;
    Buffer<Box> drains_;
    Tally<Sum> drained_;
};

}  // namespace

std::unique_ptr<WaveSolver> make_wave_solver(const Scene& scene, const SolidSet& solids, double time,
                                             const WaveState& state) {
    return std::make_unique<Water>(scene, solids, time, state);
}

}  // namespace decant::DECANT_TARGET
