#pragma once
// A video or an animation cannot be appended to. So a run keeps its frames in parts beside the checkpoint, from which
// a resumed run makes the whole file again.

#include <filesystem>
#include <vector>

namespace decant {

/// The parts of one video or animation, in a folder of their own. Each is named for its first frame and its end.
class FilmParts {
public:
    struct Part {
        std::filesystem::path file;
        long first;
        long end;
    };

    /// Finds the parts that lead up to `next_frame` with no gap. It changes nothing.
    FilmParts(std::filesystem::path folder, long next_frame);

    [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

    /// Where the next part is to be written. The first call removes those that came after the checkpoint.
    std::filesystem::path next_file();
    /// Takes that file as a part of so many frames.
    void keep_next(long frames);

private:
    std::filesystem::path folder_;
    long next_frame_;
    std::vector<Part> parts_;
    bool is_prepared_ = false;
};

}  // namespace decant
