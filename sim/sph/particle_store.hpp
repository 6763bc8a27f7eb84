#pragma once

#include "sim/sph/fields.hpp"
#include "sim/sph/statistics.hpp"

namespace decant::DECANT_TARGET {

DECANT_INLINE void copy_particle(const ParticlePointers& from, int from_index, const ParticlePointers& to,
                                 int to_index) {
    for_each_attribute(
        [=](const auto& attribute, const auto* source, auto* target) {
            if (attribute.min_liquids == 1 || target != nullptr) target[to_index] = source[from_index];
        },
        from, to);
}

DECANT_INLINE void clear_particle(const ParticlePointers& particles, int index) {
    for_each_attribute(
        [=](const auto&, auto* array) {
            if (array != nullptr) array[index] = {};
        },
        particles);
}

/// The particles' attributes on the device, kept sorted by cell.
class ParticleStore {
public:
    ParticleStore(float spacing, int liquid_count) : spacing_(spacing), liquid_count_(liquid_count) {}

    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] const ParticleStatistics& statistics() const { return statistics_; }
    [[nodiscard]] const HashCells& cells() const { return hash_.cells(); }

    [[nodiscard]] ParticleView view() const {
        return {this_backend,
                front_.positions.data(),
                front_.velocities.data(),
                count_,
                spacing_,
                {front_.low_fractions.data(), front_.high_fractions.data()},
                front_.ids.data(),
                front_.pressures_pa.data()};
    }

    [[nodiscard]] Particles to_host() const {
        Particles particles(liquid_count_);
        for_each_kept([&](auto& to, const auto& from) { to = from.to_host(count_); }, particles, front_);
        return particles;
    }

    /// Points `fields` at the attributes, until the next update.
    void bind(Fields& fields) const {
        static_cast<ParticlePointers&>(fields) = pointers_to(front_);
        fields.count = count_;
    }

    void replace(const Particles& particles) {
        count_ = 0;
        update(0, particles);
    }

    /// Appends the `added` particles, sorts, and drops the inactive ones, which sort last.
    void update(int inactive_count, const Particles& added) {
        if (added.size() > 0) append(added);
        statistics_ =
            compute_statistics(front_.positions.data(), front_.velocities.data(), count_, frame_velocity, reduction_);
        statistics_.pressure = estimate_floor_pressure(front_.positions.data(), count_, spacing_, pressure_reduction_);
        order_ = hash_.sort(front_.positions.data(), count_, statistics_.box, neighbour_radius * spacing_);
        count_ -= inactive_count;
        reorder(order_);
    }

    /// Takes back all changes since the last update, whose unsorted source is still there.
    void revert() {
        swap_buffers();
        reorder(order_);
    }

    // nvcc requires the function around a kernel to be public.
    void reorder(const int* order) {
        const int count = count_;
        const int padding_index = round_up_to_lanes(count);
        resize(back_, padding_index + 1);
        const ParticlePointers from = pointers_to(front_);
        const ParticlePointers to = pointers_to(back_);
        launch(
            "reorder", padding_index + 1, DECANT_KERNEL(int i) {
                if (i < count) {
                    copy_particle(from, order[i], to, i);
                    return;
                }
                // The padding particle lies opposite the unused lanes, so that it is not their neighbour either.
                clear_particle(to, i);
                to.positions[i].position = vec3(i == padding_index ? inactive_m : -inactive_m);
            });
        swap_buffers();
    }

    vec3 frame_velocity{0};  ///< the statistics' speeds are relative to it

private:
    template <class T>
    using DenseBuffer = Buffer<T>;
    using Buffers = ParticleArrays<DenseBuffer>;

    static ParticlePointers pointers_to(const Buffers& buffers) {
        ParticlePointers pointers;
        for_each_attribute([](const auto&, auto& pointer, const auto& buffer) { pointer = buffer.data(); }, pointers,
                           buffers);
        return pointers;
    }

    /// Visits the arrays that this many liquids need. The others are never allocated.
    template <class Visit, class... Sets>
    void for_each_kept(const Visit& visit, Sets&... sets) const {
        for_each_attribute(
            [&](const auto& attribute, auto&... arrays) {
                if (liquid_count_ >= attribute.min_liquids) visit(arrays...);
            },
            sets...);
    }

    void swap_buffers() {
        for_each_attribute([](const auto&, auto& front, auto& back) { front.swap(back); }, front_, back_);
    }

    void resize(Buffers& buffers, size_t size) const {
        for_each_kept([size](auto& buffer) { buffer.resize(size); }, buffers);
    }

    void append(const Particles& added) {
        const int total = count_ + static_cast<int>(added.size());
        const auto upload = [](auto* to, const auto& items) {
            copy_bytes(to, items.data(), std::span(items).size_bytes());
        };
        resize(front_, total + lane_count);
        for_each_kept([&](auto& buffer, const auto& items) { upload(buffer.data() + count_, items); }, front_, added);
        upload(front_.positions.data() + total, std::vector<PositionPressure<>>(lane_count, {vec3(-inactive_m), 0}));
        count_ = total;
    }

    float spacing_;
    int liquid_count_;
    int count_ = 0;
    Buffers front_;
    Buffers back_;                ///< the source of the last sort, and the destination of the next
    const int* order_ = nullptr;  ///< of the last sort
    ParticleStatistics statistics_;
    Reduction<Maximum> reduction_;
    Reduction<Sum> pressure_reduction_;
    SpatialHash hash_;
};

}  // namespace decant::DECANT_TARGET
