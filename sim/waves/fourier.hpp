#pragma once
// The inverse Fourier transform of square complex fields. It is a kernel, so the ocean never leaves its device.

#include <bit>

#include "sim/compute/buffer.hpp"
#include "sim/compute/launch.hpp"

namespace decant::DECANT_TARGET {

/// Added to a squared wave number, in either unit, so that the mean (k = 0) divides to 0 and not NaN.
inline constexpr float wave_number_epsilon = 1e-9F;

/// Each field is a plane of real parts and then one of imaginary parts.
struct ComplexPlanes {
    float* values = nullptr;
    int side = 0;
    int stride = 0;  ///< more than `side`, or a column would fall into one set of the cache
    const int* reversed = nullptr;

    [[nodiscard]] DECANT_INLINE float* row(int plane, int number) const {
        return values + (plane * side + number) * stride;
    }

    /// Sets the input at a wave vector, whose indices along x and z run from 0 to the side.
    DECANT_INLINE void set_input(int field, int x, int z, vec2 value) const {
        row(2 * field, reversed[x])[z] = value.x;
        row(2 * field + 1, reversed[x])[z] = value.y;
    }

    /// The output at a node.
    [[nodiscard]] DECANT_INLINE vec2 at(int field, int x, int z) const {
        return {row(2 * field, z)[x], row(2 * field + 1, z)[x]};
    }

    /// Loads the lanes at an offset from item `i`, in a periodic plane. An offset along x needs wrap_rows() first.
    [[nodiscard]] DECANT_INLINE Real load_offset(int plane, int i, int x, int z) const {
        return load(row(plane, (i / side + z) & (side - 1)) + i % side + x);
    }
};

/// Copies each row's ends into the padding at its other end. It cannot be the first plane.
inline void wrap_rows(const ComplexPlanes& planes, int plane) {
    launch(
        "wrap rows", planes.side, DECANT_KERNEL(int z) {
            float* const row = planes.row(plane, z);
            row[-1] = row[planes.side - 1];
            row[planes.side] = row[0];
        });
}

DECANT_INLINE vec2 complex_product(vec2 a, vec2 b) { return {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x}; }

/// Cooley and Tukey's butterflies down the columns, with neighbouring columns in the lanes.
inline void transform_columns(const ComplexPlanes& planes, int fields, const vec2* twiddles) {
    launch_lanes(
        "Fourier columns", fields * planes.side, DECANT_KERNEL(int item) {
            float* const real = planes.row(2 * (item / planes.side), 0) + item % planes.side;
            float* const imaginary = real + planes.side * planes.stride;
            for (int half = 1; half < planes.side; half *= 2) {
                for (int offset = 0; offset < half; ++offset) {
                    const vec2 twiddle = twiddles[half + offset];
                    for (int row = offset; row < planes.side; row += 2 * half) {
                        const int a = row * planes.stride;
                        const int b = (row + half) * planes.stride;
                        const Real odd_real = load(real + b) * twiddle.x - load(imaginary + b) * twiddle.y;
                        const Real odd_imaginary = load(real + b) * twiddle.y + load(imaginary + b) * twiddle.x;
                        const Real even_real = load(real + a);
                        const Real even_imaginary = load(imaginary + a);
                        store(real + a, even_real + odd_real);
                        store(imaginary + a, even_imaginary + odd_imaginary);
                        store(real + b, even_real - odd_real);
                        store(imaginary + b, even_imaginary - odd_imaginary);
                    }
                }
            }
        });
}

inline void transpose_planes(const ComplexPlanes& from, const ComplexPlanes& to, int fields) {
    constexpr int run = 16;
    launch(
        "Fourier transpose", 2 * fields * from.side * from.side / run, DECANT_KERNEL(int item) {
            const int column = item & (from.side - 1);
            const int first = item / from.side * run;
            const float* source = from.row(0, first) + column;
            float* target = to.row(first / from.side, to.reversed[column]) + (first & (from.side - 1));
            for (int k = 0; k < run; ++k) target[k] = source[k * from.stride];
        });
}

class Fourier {
public:
    /// `side` is a power of two, from 16.
    Fourier(int side, int fields) : fields_(fields) {
        std::vector<int> reversed(side);
        std::vector<vec2> twiddles(side);
        for (int k = 1; k < side; ++k) {
            reversed[k] = reversed[k / 2] / 2 + k % 2 * side / 2;
            const auto half = static_cast<int>(std::bit_floor(static_cast<unsigned>(k)));
            const double angle = std::acos(-1.0) * (k - half) / half;
            twiddles[k] = {std::cos(angle), std::sin(angle)};
        }
        twiddles_.upload(twiddles);
        const int stride = side + 16;
        const int floats = 2 * fields * side * stride;
        input_ = output_ = {values_.zeroed(2 * floats), side, stride, reversed_.upload(reversed)};
        output_.values += floats;
    }

    [[nodiscard]] const ComplexPlanes& input() const { return input_; }

    /// Sums the input times exp(i k·x), with no factor (Jensen and Goliáš, eq. 2-1). It overwrites the input.
    const ComplexPlanes& transform() {
        transform_columns(input_, fields_, twiddles_.data());
        transpose_planes(input_, output_, fields_);
        transform_columns(output_, fields_, twiddles_.data());
        return output_;
    }

private:
    int fields_;
    ComplexPlanes input_, output_;
    Buffer<float> values_;
    Buffer<int> reversed_;
    Buffer<vec2> twiddles_;
};

}  // namespace decant::DECANT_TARGET
