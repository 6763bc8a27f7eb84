#pragma once

#include "sim/compute/launch.hpp"
#include "sim/compute/primitives.hpp"
#include "sim/particles/whitewater_particle.hpp"

namespace decant::DECANT_TARGET {

/// Specks on the device. Births and deaths go by scans, so the order is the same on any number of threads.
class SpeckStore {
public:
    [[nodiscard]] Speck* data() const { return specks_.data(); }
    [[nodiscard]] int count() const { return static_cast<int>(specks_.size()); }
    [[nodiscard]] std::vector<Speck> to_host() const { return specks_.to_host(specks_.size()); }
    void replace(std::span<const Speck> specks) { specks_.upload(specks); }

    void remove_dead() {
        if (count() == 0) return;
        const Speck* specks = specks_.data();
        int* places = places_.discard_and_resize(count() + 1);
        launch(
            "living specks", count(), DECANT_KERNEL(int k) { places[k] = specks[k].life > 0 ? 1 : 0; });
        Speck* kept = spare_.discard_and_resize(exclusive_scan(places, count(), scratch_));
        launch(
            "keep specks", count(), DECANT_KERNEL(int k) {
                if (specks[k].life > 0) kept[places[k]] = specks[k];
            });
        specks_.swap(spare_);
    }

    /// A kernel then writes how many specks each parent has.
    int* start_births(int parents) { return places_.discard_and_resize(parents + 1); }

    /// Adds `make(parent, sibling)` for each of them.
    template <class Make>
    void give_birth(const Make& make) {
        const int parents = static_cast<int>(places_.size()) - 1;
        const int* places = places_.data();
        const int before = count();
        const int born = exclusive_scan(places_.data(), parents, scratch_);
        Speck* added = specks_.resize(before + born) + before;
        launch(
            "new specks", born > 0 ? parents : 0, DECANT_KERNEL(int parent) {
                for (int k = places[parent]; k < places[parent + 1]; ++k) added[k] = make(parent, k - places[parent]);
            });
    }

private:
    Buffer<Speck> specks_, spare_;
    Buffer<int> places_;
    Buffer<char> scratch_;
};

}  // namespace decant::DECANT_TARGET
