#pragma once

#include "sim/compute/target.hpp"

namespace decant::DECANT_TARGET {

/// A scope in which device memory is accessible. Emulated device memory faults outside it, as a GPU's would on the
/// host.
struct DeviceAccess {
#ifdef DECANT_TARGET_EMULATED
    DeviceAccess();
    ~DeviceAccess();
    DeviceAccess(const DeviceAccess&) = delete;
    DeviceAccess& operator=(const DeviceAccess&) = delete;
#endif
};

}  // namespace decant::DECANT_TARGET
