#include "apps/window/timeline.hpp"

#include "sim/state/checkpoint.hpp"

namespace decant {
namespace {

constexpr double span_seconds = 30;
constexpr double min_interval_seconds = 0.1;
constexpr size_t max_bytes = size_t{256} << 20U;

}  // namespace

void Timeline::clear() {
    moments_.clear();
    bytes_ = 0;
}

void Timeline::go_on_from(const Simulation& simulation) {
    for (; !moments_.empty() && end() > simulation.time(); moments_.pop_back())
        bytes_ -= moments_.back().checkpoint.size();
    if (moments_.empty()) return keep(simulation);
    const double share = static_cast<double>(moments_.back().checkpoint.size()) / static_cast<double>(max_bytes);
    if (simulation.time() >= end() + std::max(min_interval_seconds, span_seconds * share)) keep(simulation);
}

void Timeline::keep_present(const Simulation& simulation) {
    if (simulation.time() > end()) keep(simulation);
}

void Timeline::keep(const Simulation& simulation) {
    moments_.push_back({simulation.time(), scene_, encode_checkpoint({"", "", simulation.state()})});
    bytes_ += moments_.back().checkpoint.size();
    while (moments_.size() > 1 && (bytes_ > max_bytes || moments_[1].time < end() - span_seconds)) {
        bytes_ -= moments_.front().checkpoint.size();
        moments_.pop_front();
    }
}

const Timeline::Moment* Timeline::moment_at(double time) const {
    const auto later = std::ranges::upper_bound(moments_, time, {}, &Moment::time);
    return moments_.empty() ? nullptr : &*(later == moments_.begin() ? later : later - 1);
}

}  // namespace decant
