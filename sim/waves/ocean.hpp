#pragma once
// A tile of deep-water waves (Jensen and Goliáš, sections 2.1 and 2.1.1).

#include "sim/waves/fourier.hpp"
#include "sim/waves/spectrum.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

/// Between the records of a tile that repeats, at places in cells.
DECANT_INLINE Real4 blend_in_tile(const Record* records, int side, Real x, Real z) {
    const auto cells = static_cast<float>(side);
    const auto wrapped = [&](Real place) { return place - round_down(place * (1 / cells)) * cells; };
    const Real low_x = round_down(x);
    const Real low_z = round_down(z);
    Packed sum;
    for (int corner = 0; corner < 4; ++corner) {
        const Real node_x = low_x + static_cast<float>(corner & 1);
        const Real node_z = low_z + static_cast<float>(corner >> 1);
        float indices[lane_count];
        store(indices, wrapped(node_z) * cells + wrapped(node_x));
        uint32_t offsets[lane_count];
        for (int lane = 0; lane < lane_count; ++lane)
            offsets[lane] = (static_cast<int>(indices[lane]) & (side * side - 1)) * uint32_t{sizeof(Record)};
        sum.add_scaled(Packed::gather(records, offsets),
                       (1.0F - magnitude(x - node_x)) * (1.0F - magnitude(z - node_z)));
    }
    return unpack(sum);
}

class OceanTile {
public:
    explicit OceanTile(const Scene& scene) : OceanTile(Spectrum(scene), scene) {}

    /// The waves depend on `time` alone. Their foam grows and fades over the `seconds` since the last call.
    void move_to(double time, float seconds) {
        turn_phases(time);
        fill_spectra();
        collect(fourier_.transform(), seconds);
        unfold(fourier_.input());
        find_slopes(fourier_.input());
    }

    void expose(WaterView& view) const {
        view.sea_side = side_;
        view.sea_cell = cell_;
        view.sea = nodes_.data();
        view.sea_rise = rise_.data();
    }

    [[nodiscard]] float deviation() const { return deviation_; }
    [[nodiscard]] Buffer<float>& foam() { return foam_; }

    // nvcc wants kernels in public functions.

    /// A row each of cosines, sines and frequencies, for 0 to side / 2 cycles along x.
    void turn_phases(double time) {
        const double* frequencies = frequencies_.data();
        float* phases = phases_.data();
        const int side = side_;
        launch(
            "ocean phases", static_cast<int>(frequencies_.size()), DECANT_KERNEL(int i) {
                constexpr double turn = 6.283185307179586;
                const double turns = frequencies[i] * time / turn;
                const auto angle = static_cast<float>(turn * (turns - floor(turns)));
                const int z = i % (side / 2 + 1);
                float* row = phases + 3 * side * (i / (side / 2 + 1));
                const vec3 phase(cosf(angle), sinf(angle), frequencies[i]);
                for (int k = 0; k < 3; ++k) row[k * side + z] = row[k * side + ((side - z) & (side - 1))] = phase[k];
            });
    }

    /// Real fields go in pairs: the height with its rate, and the two horizontal shifts (eq. 2-5).
    void fill_spectra() {
        const ComplexPlanes planes = fourier_.input();
        const auto* amplitudes = reinterpret_cast<const Record*>(amplitudes_.data());
        const float* phases = phases_.data();
        launch_lanes(
            "ocean spectra", side_ * side_, DECANT_KERNEL(int i) {
                const int side = planes.side;
                const int x = i / side;
                const int z = i % side;
                const float* phase = phases + 3 * side * abs(signed_cycles(x, side)) + z;
                const Real cosine = load(phase);
                const Real sine = load(phase + side);
                const Real frequency = load(phase + 2 * side);
                const Real4 both = load(amplitudes + i);
                const Real3& a = both.xyz;
                const Real real = (a.x + a.z) * cosine + (a.y - both.w) * sine;
                const Real imaginary = (a.y + both.w) * cosine - (a.x - a.z) * sine;
                const Real along_x = static_cast<float>(signed_cycles(x, side));
                const Real place = lane_numbers() + static_cast<float>(z);
                const Real along_z =
                    select(place < 0.5F * static_cast<float>(side), place, place - static_cast<float>(side));
                const Real per_cycle = inverse_sqrt(along_x * along_x + along_z * along_z + 1e-9F);
                const auto put = [&](int plane, Real value) {
                    store(planes.row(plane, planes.reversed[x]) + z, value);
                };
                put(0, real + frequency * ((a.x - a.z) * cosine + (a.y + both.w) * sine));
                put(1, imaginary + frequency * ((a.y - both.w) * cosine - (a.x + a.z) * sine));
                put(2, -(real * along_z + imaginary * along_x) * per_cycle);
                put(3, (real * along_x - imaginary * along_z) * per_cycle);
            });
    }

    /// Foam rides on the moving water, and is born where that is squeezed together at a crest.
    void collect(const ComplexPlanes& planes, float seconds) {
        Record* carried = carried_.data();
        float* foam = foam_.data();
        float* rise = rise_.data();
        const float shift_in_cells = choppiness_ / cell_;
        const float squeeze_scale = squeeze_scale_;
        const float breaking = breaking_;
        const float growth = seconds / (0.025F * foam_seconds_);
        const float kept = std::exp(-seconds / foam_seconds_);
        wrap_rows(planes, 2);
        launch_lanes(
            "ocean foam", side_ * side_, DECANT_KERNEL(int i) {
                const auto at = [&](int plane, int x, int z) { return planes.near(plane, i, x, z); };
                const Real squeeze = at(2, -1, 0) - at(2, 1, 0) + at(3, 0, -1) - at(3, 0, 1);
                Real amount = load(foam + i) * kept + growth * saturate(squeeze * squeeze_scale - breaking);
                amount = select(amount > 1e-4F, lesser(amount, Real(1.0F)), Real(0.0F));
                store(foam + i, amount);
                store(rise + i, at(1, 0, 0));
                store(carried + i, {at(2, 0, 0) * shift_in_cells, at(3, 0, 0) * shift_in_cells, at(0, 0, 0)}, amount);
            });
    }

    /// Finds the water that has been shifted to each node, so that choppy waves are a height field again. Its height
    /// and foam go into planes 2 and 3.
    void unfold(const ComplexPlanes& planes) {
        const Record* carried = carried_.data();
        launch_lanes(
            "ocean crests", side_ * side_, DECANT_KERNEL(int i) {
                const int x = i % planes.side;
                const int z = i / planes.side;
                Real4 water = load(carried + i);
                for (int round = 0; round < 2; ++round) {
                    water = blend_in_tile(carried, planes.side, lane_numbers() + static_cast<float>(x) - water.xyz.x,
                                          static_cast<float>(z) - water.xyz.y);
                }
                store(planes.row(2, z) + x, water.xyz.z);
                store(planes.row(3, z) + x, water.w);
            });
    }

    void find_slopes(const ComplexPlanes& planes) {
        auto* nodes = reinterpret_cast<Record*>(nodes_.data());
        const float per_metre = 0.5F / cell_;
        wrap_rows(planes, 2);
        launch_lanes(
            "ocean slopes", side_ * side_, DECANT_KERNEL(int i) {
                const auto height = [&](int x, int z) { return planes.near(2, i, x, z); };
                store(nodes + i,
                      {height(0, 0), (height(1, 0) - height(-1, 0)) * per_metre,
                       (height(0, 1) - height(0, -1)) * per_metre},
                      planes.near(3, i, 0, 0));
            });
    }

private:
    OceanTile(const Spectrum& spectrum, const Scene& scene)
        : side_(spectrum.side),
          cell_(spectrum.cell),
          choppiness_(scene.waves->ocean->choppiness),
          deviation_(spectrum.deviation),
          squeeze_scale_(0.5F / (cell_ * spectrum.squeeze_deviation + 1e-20F)),
          breaking_(spectrum.breaking_deviations),
          foam_seconds_(3 * length(scene.waves->ocean->wind) / -scene.gravity.y + 1e-6F),
          fourier_(side_, 2) {
        amplitudes_.upload(spectrum.amplitudes);
        frequencies_.upload(spectrum.frequencies);
        phases_.zeroed(3 * side_ * (side_ / 2 + 1));
        carried_.zeroed(side_ * side_);
        foam_.zeroed(side_ * side_);
        rise_.zeroed(side_ * side_);
        nodes_.zeroed(side_ * side_);
    }

    int side_;
    float cell_;
    float choppiness_;
    float deviation_;
    float squeeze_scale_;
    float breaking_;
    float foam_seconds_;  ///< about half the period of the highest waves
    Fourier fourier_;
    Buffer<glm::vec4> amplitudes_;
    Buffer<double> frequencies_;
    Buffer<Record> carried_;  ///< the shift in cells, height and foam of the water whose home is each node
    Buffer<float> phases_, foam_, rise_;
    Buffer<SeaNode> nodes_;
};

}  // namespace decant::DECANT_TARGET
