#pragma once
// Values that change with time. Straight lines join the samples, and the first and last values hold beyond them.

#include <algorithm>
#include <vector>

namespace decant {

template <class T>
struct Sample {
    double time = 0;
    T value{};

    bool operator==(const Sample&) const = default;
};

/// Times never fall. Two samples at one time make a jump.
template <class T>
using TimeSeries = std::vector<Sample<T>>;

/// The series must not be empty.
template <class T>
T value_at(const TimeSeries<T>& series, double time) {
    const auto next = std::ranges::upper_bound(series, time, {}, &Sample<T>::time);
    if (next == series.begin()) return next->value;
    if (next == series.end()) return series.back().value;
    const double fraction = (time - next[-1].time) / (next->time - next[-1].time);
    return next[-1].value + (next->value - next[-1].value) * T(fraction);
}

/// From time 0 up to `time`.
inline double integral_of(const TimeSeries<double>& series, double time) {
    double sum = 0;
    Sample<double> last{0, series.front().value};
    for (const Sample<double>& sample : series) {
        if (sample.time > time) break;
        sum += (sample.time - last.time) * (last.value + sample.value) / 2;
        last = sample;
    }
    return sum + (time - last.time) * (last.value + value_at(series, time)) / 2;
}

}  // namespace decant
