#pragma once
// The emulated machine: its cards, its driver, and the faults that it is to have.

#include <cstdint>
#include <string_view>

namespace decant::emulated {

/// Whether the variable DECANT_EMULATED_GPU is set, which makes `auto` try this back end in place of CUDA.
bool stands_in_for_gpu();

/// Replaces the machine by one with these traits, as docs/gpu.md lists them, and clears every error. Throws an
/// InputError for a word that it does not know.
void plug_in(std::string_view traits);

/// How many machines have been plugged in. What was found out about one does not hold for the next.
int machine_number();

/// Whether any thread has made a context on this card.
bool has_context(int card);

/// What the graphics driver does for the emulated interop. The renderer provides it, since only it may call OpenGL.
struct GraphicsDriver {
    /// Of a buffer of the current context, or 0 if there is no such buffer.
    size_t (*buffer_bytes)(unsigned buffer) = nullptr;
    void (*write_buffer)(unsigned buffer, const void* from, size_t bytes) = nullptr;
};
inline GraphicsDriver graphics_driver;

}  // namespace decant::emulated
