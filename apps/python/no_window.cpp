// Stands in for the window in the program that the wheel runs on a machine without X11.

#include "apps/commands/options.hpp"
#include "sim/core/error.hpp"

namespace decant {

int view_command(const CommonOptions& /*common*/, const ViewOptions& /*options*/) {
    throw UnavailableError(
        "the window needs a display and libX11.so.6 (libx11-6); without them, try: decant run pour --export image");
}

}  // namespace decant
