#pragma once

#include "sim/sph/fields.hpp"
#include "sim/sph/statistics.hpp"

namespace decant::DECANT_TARGET {

/// The particles' lasting state on the device, kept sorted by cell.
class ParticleStore {
public:
    explicit ParticleStore(float spacing) : spacing_(spacing) {}

    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] const Survey& survey() const { return survey_; }
    [[nodiscard]] const HashCells& cells() const { return hash_.cells(); }

    [[nodiscard]] ParticleView view() const {
        return {this_backend, front_.positions.data(), front_.velocities.data(), count_, spacing_};
    }

    [[nodiscard]] Particles to_host() const {
        return {front_.positions.to_host(count_), front_.velocities.to_host(count_), front_.ids.to_host(count_),
                front_.memories.to_host(count_)};
    }

    void expose(Fields& fields) const {
        fields.count = count_;
        fields.position = front_.positions.data();
        fields.velocity = front_.velocities.data();
        fields.id = front_.ids.data();
        fields.memory = front_.memories.data();
    }

    /// The arrays that sorting writes to are idle during a step, which borrows them.
    void lend_idle_arrays(Fields& fields) {
        const Arrays::Pointers idle = back_.resize(round_up_to_lanes(count_) + 1);
        fields.wall_density = idle.positions;
        fields.wall_drag = idle.velocities;
        fields.acceleration = idle.memories;
        fields.wall_approach = reinterpret_cast<float*>(idle.ids);
    }

    void replace(const Particles& particles) {
        count_ = 0;
        update(0, particles);
    }

    /// Drops the `parked` particles, takes in the `added` ones, and sorts.
    void update(int parked, const Particles& added) {
        if (added.size() > 0) append(added);
        survey_ = survey_particles(front_.positions.data(), front_.velocities.data(), count_, tally_);
        survey_.pressure = survey_pressure(front_.positions.data(), count_, spacing_, pressure_tally_);
        const int* order = hash_.sort(front_.positions.data(), count_, survey_.box, neighbour_radius * spacing_);
        count_ -= parked;
        reorder(order);
    }

    void reorder(const int* order) {
        const int count = count_;
        const int nobody = round_up_to_lanes(count);
        const Arrays::Pointers from = front_.pointers();
        const Arrays::Pointers to = back_.resize(nobody + 1);
        launch(
            "reorder", nobody + 1, DECANT_KERNEL(int i) {
                const bool is_live = i < count;
                to.positions[i] =
                    is_live ? from.positions[order[i]] : Record{vec3(i == nobody ? parked_m : -parked_m), 0};
                to.velocities[i] = is_live ? from.velocities[order[i]] : Record{};
                to.memories[i] = is_live ? from.memories[order[i]] : Record{};
                to.ids[i] = is_live ? from.ids[order[i]] : 0;
            });
        front_.swap(back_);
    }

    struct Arrays {
        struct Pointers {
            Record* positions;
            Record* velocities;
            Record* memories;
            uint32_t* ids;
        };

        Buffer<Record> positions;
        Buffer<Record> velocities;
        Buffer<Record> memories;
        Buffer<uint32_t> ids;

        [[nodiscard]] Pointers pointers() const {
            return {positions.data(), velocities.data(), memories.data(), ids.data()};
        }

        Pointers resize(size_t size) {
            return {positions.resize(size), velocities.resize(size), memories.resize(size), ids.resize(size)};
        }

        void swap(Arrays& other) noexcept {
            positions.swap(other.positions);
            velocities.swap(other.velocities);
            memories.swap(other.memories);
            ids.swap(other.ids);
        }
    };

private:
    void append(const Particles& added) {
        const int total = count_ + static_cast<int>(added.size());
        const Arrays::Pointers to = front_.resize(total + lane_count);
        const auto put = [](auto* place, const auto& items) {
            copy_bytes(place, items.data(), std::span(items).size_bytes());
        };
        put(to.positions + count_, added.positions);
        put(to.velocities + count_, added.velocities);
        put(to.memories + count_, added.memories);
        put(to.ids + count_, added.ids);
        put(to.positions + total, std::vector<Record>(lane_count, {vec3(-parked_m), 0}));
        count_ = total;
    }

    float spacing_;
    int count_ = 0;
    Arrays front_;
    Arrays back_;
    Survey survey_;
    Tally<Maximum> tally_;
    Tally<Sum> pressure_tally_;
    SpatialHash hash_;
};

}  // namespace decant::DECANT_TARGET
