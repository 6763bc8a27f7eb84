// USD's binary format, which it calls a crate. OpenUSD is too large to build with Decant, so its Python package
// converts the text.

#include <fmt/format.h>

#include "sim/core/error.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/io/helper_program.hpp"
#include "surface/io/animation_formats.hpp"

namespace decant {
namespace {

namespace fs = std::filesystem;

/// Whether a statement, which may use Sdf and sys.argv, ran to its end.
bool runs_in_openusd(std::string_view statement, const std::vector<std::string>& arguments = {}) {
    // Python would otherwise import from the working folder first.
    std::vector<std::string> words = {
        "-c", fmt::format("import sys\nsys.path = [each for each in sys.path if each]\nfrom pxr import Sdf\n{}\n"
                          "print('done')",
                          statement)};
    words.insert(words.end(), arguments.begin(), arguments.end());
    try {
        return output_of("python3", words).ends_with("done\n");
    } catch (const std::system_error&) {
        return false;
    }
}

class UsdCrate final : public AnimationWriter {
public:
    UsdCrate(fs::path path, const Scene& scene, double fps)
        : path_(std::move(path)),
          text_path_(partial_path(absolute(path_).concat(".usda"))),
          text_(make_usd_animation(text_path_, scene, fps)) {}

    [[nodiscard]] bool wants_velocities() const override { return text_->wants_velocities(); }

    void add(std::span<const Mesh> families, std::span<const Pose> poses) override {
        text_->add(families, poses);
        has_frames_ = true;
    }

    void finish() override {
        if (!has_frames_) return;
        text_->finish();
        const fs::path crate = partial_path(absolute(path_));
        if (runs_in_openusd("if not Sdf.Layer.FindOrOpen(sys.argv[1]).Export(sys.argv[2]): sys.exit(1)",
                            {text_path_, crate})) {
            fs::rename(crate, path_);
            fs::remove(text_path_);
            return;
        }
        fs::remove(crate);
        const fs::path kept = unused_path(fs::path(path_).replace_extension(".usda"));
        fs::rename(text_path_, kept);
        throw std::runtime_error(fmt::format("{}: OpenUSD could not write it, so the animation is kept as text in {}",
                                             path_.string(), kept.string()));
    }

private:
    fs::path path_;
    fs::path text_path_;
    std::unique_ptr<AnimationWriter> text_;
    bool has_frames_ = false;
};

}  // namespace

std::unique_ptr<AnimationWriter> make_usd_crate(const fs::path& path, const Scene& scene, double fps) {
    if (!runs_in_openusd("pass")) {
        throw InputError(path.string() +
                         ": binary USD needs OpenUSD in the python3 on the PATH; run pip install usd-core, or write "
                         ".usda or .glb");
    }
    return std::make_unique<UsdCrate>(path, scene, fps);
}

}  // namespace decant
