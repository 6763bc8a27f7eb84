#pragma once

#include <filesystem>
#include <fstream>

#include "sim/simulation.hpp"

namespace decant {

/// Wall time spent on one frame.
struct FrameSeconds {
    double simulation = 0;
    double surface = 0;
    double render = 0;
};

/// Writes stats.csv. The file never ends in a partial row.
class StatsFile {
public:
    /// Keeps the first `kept_rows` of an earlier run's file.
    StatsFile(std::filesystem::path path, const Scene& scene, long kept_rows);

    void add_row(const SimulationState& state, const AdvanceResult& result, const FrameSeconds& seconds);

private:
    std::filesystem::path path_;
    const Scene& scene_;
    std::ofstream file_;
    size_t whole_bytes_ = 0;
};

}  // namespace decant
