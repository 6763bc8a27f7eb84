#pragma once

#include <glad/gl.h>

namespace decant::gl {

/// OpenGL orders commands only within a context. A fence marks those so far, for another that shares its objects.
class Fence {
public:
    Fence() { glFlush(); }
    ~Fence() { glDeleteSync(sync_); }
    Fence(const Fence&) = delete;
    Fence& operator=(const Fence&) = delete;

    /// The current context's later commands wait for them.
    void wait() const { glWaitSync(sync_, 0, GL_TIMEOUT_IGNORED); }

private:
    GLsync sync_ = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
};

/// Waits on this thread for all commands so far.
inline void finish() { glFinish(); }

}  // namespace decant::gl
