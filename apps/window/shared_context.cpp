#include "apps/window/shared_context.hpp"

#include <glad/gl.h>

#include <stdexcept>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace decant {
namespace {

/// OpenGL orders commands only within a context. The fence makes the next one wait for what this one has drawn or read.
void switch_context(GLFWwindow* next) {
    GLsync fence = nullptr;
    if (next == nullptr) {
        glFinish();
    } else if (glfwGetCurrentContext() != nullptr) {
        fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        glFlush();
    }
    glfwMakeContextCurrent(next);
    if (fence == nullptr) return;
    glWaitSync(fence, 0, GL_TIMEOUT_IGNORED);
    glDeleteSync(fence);
}

/// The window's other hints still hold, so the context is of the same kind.
GLFWwindow* create_hidden_window() {
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    GLFWwindow* window = glfwCreateWindow(1, 1, "", nullptr, glfwGetCurrentContext());
    if (window == nullptr) throw std::runtime_error("the graphics driver refuses a second OpenGL context");
    return window;
}

}  // namespace

SharedContext::Binding::Binding(const SharedContext& context) : previous_(glfwGetCurrentContext()) {
    switch_context(context.hidden_window_);
}

SharedContext::Binding::~Binding() { switch_context(previous_); }

SharedContext::SharedContext() : hidden_window_(create_hidden_window()) {}

SharedContext::~SharedContext() { glfwDestroyWindow(hidden_window_); }

}  // namespace decant
