#pragma once

#include "apps/window/sandbox.hpp"

namespace decant {

/// Shows the sandbox's question or file dialog, if it has one.
class Dialogs {
public:
    explicit Dialogs(Sandbox& sandbox) : sandbox_(sandbox) {}

    void draw();

    /// Whether a file dialog is ready for its path to be typed.
    [[nodiscard]] bool takes_text() const { return takes_text_; }
    [[nodiscard]] const std::vector<std::string>& entries() const { return entries_; }

private:
    void draw_question(bool takes_keys);
    void draw_browser(bool is_new);
    void enter(const std::filesystem::path& folder);
    void choose(const std::string& name);

    Sandbox& sandbox_;
    std::filesystem::path folder_;
    std::vector<std::string> entries_;  ///< folders end in a slash
    std::string typed_;
    bool takes_text_ = false;
};

}  // namespace decant
