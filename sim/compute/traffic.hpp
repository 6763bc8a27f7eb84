#pragma once

#include <cstdint>

namespace decant::emulated {

/// Counts of the work that a GPU would have been given. A sort or a scan counts as one launch.
struct Traffic {
    int64_t launches = 0;
    int64_t waits = 0;  ///< copies to the host, each of which waits for all that is queued
    int64_t bytes_to_host = 0;
    int64_t bytes_to_device = 0;
    int64_t allocations = 0;
};

/// Running totals, which the caller may zero.
Traffic& traffic();

}  // namespace decant::emulated
