#pragma once
// A tile of deep-water waves (Jensen and Goliáš, sections 2.1 and 2.1.1).

#include "sim/waves/fourier.hpp"
#include "sim/waves/spectrum.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

class OceanTile {
public:
    explicit OceanTile(const Scene& scene) : OceanTile(Spectrum(scene), scene) {}

    /// The waves depend on `time` alone. Their foam grows and fades over the `seconds` since the last call.
    void move_to(double time, float seconds) {
        turn_phases(time);
        fill_spectra();
        collect(fourier_.transform(), seconds);
        unfold();
        find_slopes();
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
    void turn_phases(double time) {
        const double* frequencies = frequencies_.data();
        vec3* phases = phases_.data();
        launch(
            "ocean phases", static_cast<int>(phases_.size()), DECANT_KERNEL(int i) {
                constexpr double turn = 6.283185307179586;
                const double turns = frequencies[i] * time / turn;
                const auto angle = static_cast<float>(turn * (turns - floor(turns)));
                phases[i] = {cosf(angle), sinf(angle), frequencies[i]};
            });
    }

    /// Real fields go in pairs: the height with its rate, and the two horizontal shifts (eq. 2-5).
    void fill_spectra() {
        const ComplexPlanes planes = fourier_.input();
        const glm::vec4* amplitudes = amplitudes_.data();
        const vec3* phases = phases_.data();
        const int bits = bits_;
        launch(
            "ocean spectra", side_ * side_, DECANT_KERNEL(int i) {
                const ivec2 place(i >> bits, i & (planes.side - 1));
                const ivec2 cycles(signed_cycles(place.x, planes.side), signed_cycles(place.y, planes.side));
                const vec3 phase = phases[abs(cycles.x) * (planes.side / 2 + 1) + abs(cycles.y)];
                const vec2 with = complex_product(amplitudes[i], {phase.x, -phase.y});
                const vec2 against = complex_product({amplitudes[i].z, amplitudes[i].w}, phase);
                const vec2 heading = vec2(cycles) * inverse_sqrt(dot(vec2(cycles), vec2(cycles)) + 1e-9F);
                planes.put(0, place.x, place.y, with + against + phase.z * (with - against));
                planes.put(1, place.x, place.y, complex_product(with + against, {-heading.y, heading.x}));
            });
    }

    /// Foam rides on the moving water, and is born where that is squeezed together at a crest.
    void collect(const ComplexPlanes& planes, float seconds) {
        glm::vec4* carried = carried_.data();
        float* foam = foam_.data();
        float* rise = rise_.data();
        const int bits = bits_;
        const float shift_in_cells = choppiness_ / cell_;
        const float squeeze_scale = squeeze_scale_;
        const float breaking = breaking_;
        const float growth = seconds / (0.025F * foam_seconds_);
        const float kept = std::exp(-seconds / foam_seconds_);
        launch(
            "ocean foam", side_ * side_, DECANT_KERNEL(int i) {
                const int last = planes.side - 1;
                const int x = i & last;
                const int z = i >> bits;
                const float squeeze = planes.at(1, (x - 1) & last, z).x - planes.at(1, (x + 1) & last, z).x +
                                      planes.at(1, x, (z - 1) & last).y - planes.at(1, x, (z + 1) & last).y;
                const float amount = lesser(foam[i] * kept + growth * saturate(squeeze * squeeze_scale - breaking), 1);
                foam[i] = amount > 1e-4F ? amount : 0;
                rise[i] = planes.at(0, x, z).y;
                carried[i] = {planes.at(1, x, z) * shift_in_cells, planes.at(0, x, z).x, foam[i]};
            });
    }

    /// Finds the water that has been shifted to each node, so that choppy waves are a height field again.
    void unfold() {
        const glm::vec4* carried = carried_.data();
        SeaNode* nodes = nodes_.data();
        const int side = side_;
        const int bits = bits_;
        launch(
            "ocean crests", side * side, DECANT_KERNEL(int i) {
                const vec2 place(ivec2(i & (side - 1), i >> bits));
                const auto carried_at = [&](ivec2 node) { return carried[index_in_tile(node, side)]; };
                const vec2 shift = bilinear(place - vec2(carried[i]), carried_at);
                const glm::vec4 water = bilinear(place - shift, carried_at);
                nodes[i].height = water.z;
                nodes[i].foam = water.w;
            });
    }

    void find_slopes() {
        SeaNode* nodes = nodes_.data();
        const int side = side_;
        const int bits = bits_;
        const float per_metre = 0.5F / cell_;
        launch(
            "ocean slopes", side * side, DECANT_KERNEL(int i) {
                const ivec2 node(i & (side - 1), i >> bits);
                const auto height = [&](int x, int z) { return nodes[index_in_tile(node + ivec2(x, z), side)].height; };
                nodes[i].slope = vec2(height(1, 0) - height(-1, 0), height(0, 1) - height(0, -1)) * per_metre;
            });
    }

private:
    OceanTile(const Spectrum& spectrum, const Scene& scene)
        : side_(spectrum.side),
          bits_(std::countr_zero(static_cast<unsigned>(side_))),
          cell_(spectrum.cell),
          choppiness_(scene.waves->ocean->choppiness),
          deviation_(spectrum.deviation),
          squeeze_scale_(0.5F / (cell_ * spectrum.squeeze_deviation + 1e-20F)),
          breaking_(spectrum.breaking_deviations),
          foam_seconds_(3 * length(scene.waves->ocean->wind) / -scene.gravity.y + 1e-6F),
          fourier_(side_, 2) {
        amplitudes_.upload(spectrum.amplitudes);
        frequencies_.upload(spectrum.frequencies);
        phases_.zeroed(spectrum.frequencies.size());
        carried_.zeroed(side_ * side_);
        foam_.zeroed(side_ * side_);
        rise_.zeroed(side_ * side_);
        nodes_.zeroed(side_ * side_);
    }

    int side_;
    int bits_;
    float cell_;
    float choppiness_;
    float deviation_;
    float squeeze_scale_;
    float breaking_;
    float foam_seconds_;  ///< about half the period of the highest waves
    Fourier fourier_;
    Buffer<glm::vec4> amplitudes_;
    Buffer<double> frequencies_;
    Buffer<vec3> phases_;        ///< cosine, sine and frequency
    Buffer<glm::vec4> carried_;  ///< the shift in cells, height and foam of the water whose home is each node
    Buffer<float> foam_, rise_;
    Buffer<SeaNode> nodes_;
};

}  // namespace decant::DECANT_TARGET
