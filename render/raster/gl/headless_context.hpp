#pragma once

namespace decant::gl {

/// An OpenGL 3.3 context with no display, through EGL. It is current on this thread while it lives.
class HeadlessContext {
public:
    /// Takes a GPU where there is one. Throws, with the remedy, if there is no driver at all.
    HeadlessContext();
    ~HeadlessContext();
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

private:
    bool open(void* display);

    void* display_ = nullptr;
    void* context_ = nullptr;
};

}  // namespace decant::gl
