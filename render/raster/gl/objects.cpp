#include "render/raster/gl/objects.hpp"

#include <fmt/format.h>

#include <numeric>
#include <stdexcept>

#include "render/raster/gl/debug_output.hpp"

namespace decant::gl {
namespace {

Handle make_texture(GLenum format, ivec2 size, const vec3* texels, GLint wrap) {
    Handle texture(glGenTextures, glDeleteTextures);
    glActiveTexture(GL_TEXTURE0);  // a unit that no program reads
    glBindTexture(GL_TEXTURE_2D, texture);
    if (format == GL_RGBA8 && texels == nullptr) {
        // Mesa's software driver uses its fast fixed-point blit only between textures in the window's byte order.
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, size.x, size.y, 0, GL_BGRA, GL_UNSIGNED_BYTE, nullptr);
    } else {
        glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(format), size.x, size.y, 0,
                     format == GL_DEPTH_COMPONENT16 ? GL_DEPTH_COMPONENT : GL_RGB, GL_FLOAT, texels);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrap);
    return texture;
}

}  // namespace

void load_functions(GLADloadfunc loader) {
    if (gladLoadGL(loader) < GLAD_MAKE_VERSION(3, 3)) throw std::runtime_error("the graphics driver lacks OpenGL 3.3");
    listen_to_debug_output(loader);
}

std::string driver_name() { return reinterpret_cast<const char*>(glGetString(GL_RENDERER)); }
std::string driver_version() { return reinterpret_cast<const char*>(glGetString(GL_VERSION)); }

bool driver_is_software() {
    const std::string name = driver_name();
    return name.starts_with("llvmpipe") || name.starts_with("softpipe");
}

void check_errors() {
    const GLenum error = glGetError();
    if (error == GL_OUT_OF_MEMORY) throw std::runtime_error("the graphics driver is out of memory; lower --size");
    check_debug_output();
    if (error != GL_NO_ERROR) throw std::runtime_error(fmt::format("OpenGL error {:#x} on {}", error, driver_name()));
}

Image read_pixels(GLuint framebuffer, ivec2 size, bool keeps_alpha) {
    std::vector<glm::u8vec4> stored(static_cast<size_t>(size.x) * size.y);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glReadPixels(0, 0, size.x, size.y, GL_RGBA, GL_UNSIGNED_BYTE, stored.data());
    Image image{size, {}};
    image.pixels.reserve(stored.size());
    for (int y = size.y - 1; y >= 0; --y) {
        for (const glm::u8vec4 pixel : std::span(stored).subspan(static_cast<size_t>(y) * size.x, size.x)) {
            image.pixels.emplace_back(pixel);
            if (keeps_alpha) image.alphas.push_back(pixel.a);
        }
    }
    return image;
}

Handle upload_environment_map(const Texture& texture) {
    return make_texture(GL_RGB9_E5, texture.size, texture.texels.data(), GL_CLAMP_TO_EDGE);
}

Handle upload_tile(Texture texture) {
    for (vec3& texel : texture.texels) texel = sqrt(texel);
    Handle tile = make_texture(GL_RGBA8, texture.size, texture.texels.data(), GL_REPEAT);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    return tile;
}

Handle upload_layers(ivec2 size, const std::vector<glm::u8vec4>& texels) {
    Handle texture(glGenTextures, glDeleteTextures);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    const auto layers = static_cast<GLsizei>(std::ssize(texels) / size.x / size.y);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, size.x, size.y, layers, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
    glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
        glTexParameteri(GL_TEXTURE_2D_ARRAY, axis, GL_CLAMP_TO_EDGE);
    return texture;
}

void enable_two_vec3_attributes() {
    for (const GLuint attribute : {0, 1}) {
        glEnableVertexAttribArray(attribute);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer
        const auto* offset = reinterpret_cast<void*>(attribute * sizeof(vec3));
        glVertexAttribPointer(attribute, 3, GL_FLOAT, GL_FALSE, 2 * sizeof(vec3), offset);
    }
}

void clear() {
    glDepthMask(GL_TRUE);
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void TriangleMesh::upload(const Mesh& mesh) {
    upload(Resident<vec3>::borrowing(mesh.positions), Resident<vec3>::borrowing(mesh.normals),
           Resident<glm::uvec3>::borrowing(mesh.triangles));
}

void TriangleMesh::upload(const Resident<vec3>& positions, const Resident<vec3>& normals,
                          const Resident<glm::uvec3>& triangles) {
    index_count_ = static_cast<GLsizei>(3 * triangles.size);
    glBindVertexArray(array_);
    triangles_.upload(GL_ELEMENT_ARRAY_BUFFER, triangles.bytes());
    for (const GLuint attribute : {0, 1}) {
        (attribute == 0 ? positions_ : normals_)
            .upload(GL_ARRAY_BUFFER, (attribute == 0 ? positions : normals).bytes());
        glEnableVertexAttribArray(attribute);
        glVertexAttribPointer(attribute, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
    }
}

void TriangleMesh::draw() const {
    glBindVertexArray(array_);
    glDrawElements(GL_TRIANGLES, index_count_, GL_UNSIGNED_INT, nullptr);
}

void BufferTexture::upload(const std::vector<glm::vec4>& vectors) {
    GLint max_texels = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &max_texels);
    if (std::ssize(vectors) > max_texels) {
        throw std::runtime_error(
            fmt::format("the scene's models take {} vectors to draw, and {} has room for {}; decimate them, or use "
                        "--renderer raytrace",
                        vectors.size(), driver_name(), max_texels));
    }
    gl::upload(GL_TEXTURE_BUFFER, buffer_, vectors);
    glBindTexture(GL_TEXTURE_BUFFER, texture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, buffer_);
}

FloatTexture::FloatTexture(GLint wrap, bool has_mipmaps)
    : texture_(make_texture(GL_R32F, ivec2(1), nullptr, wrap)), has_mipmaps_(has_mipmaps) {
    if (has_mipmaps) glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

void FloatTexture::upload(ivec2 size, const Resident<std::byte>& texels, size_t texel_bytes) {
    const size_t channels = texel_bytes / sizeof(float);
    const GLint storage = channels == 1 ? GL_R32F : (channels == 2 ? GL_RG32F : GL_RGBA32F);
    const GLenum layout = channels == 1 ? GL_RED : (channels == 2 ? GL_RG : GL_RGBA);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, texture_);
    const bool is_on_host = texels.memory == Backend::cpu;
    if (!is_on_host) {
        // It would capture other uploads if it stayed bound after a failure.
        staging_.upload(GL_COPY_READ_BUFFER, texels);
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, staging_.name());
    }
    glTexImage2D(GL_TEXTURE_2D, 0, storage, size.x, size.y, 0, layout, GL_FLOAT, is_on_host ? texels.data : nullptr);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    if (has_mipmaps_) glGenerateMipmap(GL_TEXTURE_2D);
}

void VolumeTexture::upload(ivec3 size, GLint storage, GLenum layout, const void* texels) {
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_3D, texture_);
    glTexImage3D(GL_TEXTURE_3D, 0, storage, size.x, size.y, size.z, 0, layout, GL_FLOAT, texels);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
        glTexParameteri(GL_TEXTURE_3D, axis, GL_CLAMP_TO_EDGE);
}

void RenderTarget::allocate(ivec2 size) {
    size_ = size;
    textures_.clear();
    for (const GLenum format : formats_) {
        const bool is_depth = format == GL_DEPTH_COMPONENT16;
        const GLenum attachment = is_depth ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0 + textures_.size();
        const GLuint texture = textures_.emplace_back(make_texture(format, size, nullptr, GL_CLAMP_TO_EDGE));
        glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture, 0);
    }
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        throw std::runtime_error(
            fmt::format("{} cannot draw {}x{} pixels; lower --size", driver_name(), size.x, size.y));
    }
}

void RenderTarget::begin(ivec2 size) {
    const int written = static_cast<int>(formats_.size()) - (formats_.back() == GL_DEPTH_COMPONENT16 ? 1 : 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    if (size != size_) allocate(size);
    std::vector<GLenum> attachments(written);
    std::iota(attachments.begin(), attachments.end(), GL_COLOR_ATTACHMENT0);
    glDrawBuffers(written, attachments.data());
    glViewport(0, 0, size.x, size.y);
}

}  // namespace decant::gl
