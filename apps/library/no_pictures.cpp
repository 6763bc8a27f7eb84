// Stands in for pictures.cpp in a build that has none of the renderers' dependencies.

#include <decant/decant.hpp>

namespace decant {
namespace {

[[noreturn]] void refuse() {
    throw UnavailableError("this build of Decant has no renderer; configure it with -DDECANT_PICTURES=ON");
}

}  // namespace

// NOLINTBEGIN(readability-convert-member-functions-to-static): the header declares them
Picture World::render(const PictureOptions& /*options*/) const { refuse(); }

DepthPicture World::render_depth(const PictureOptions& /*options*/) const { refuse(); }
// NOLINTEND(readability-convert-member-functions-to-static)

void export_picture(const Picture& /*picture*/, const std::string& /*path*/) { refuse(); }

}  // namespace decant
