#include "render/raster/gl/program.hpp"

#include <fmt/format.h>

#include <map>

#include "sim/files/io/bytes.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& shader_files();

namespace gl {

std::string shader_source(std::string_view file, std::string_view defines) {
    constexpr std::string_view include = "#include \"";
    std::string source;
    for (ByteReader lines(shader_files().at(file), std::string(file)); !lines.rest().empty();) {
        const std::string_view line = lines.line();
        if (line.starts_with(include)) {
            source += shader_source(line.substr(include.size(), line.size() - include.size() - 1), "");
        } else if (!line.starts_with("#extension GL_GOOGLE")) {  // it makes glslangValidator follow the includes
            source.append(line.substr(0, line.find("//")))
                .append("\n")
                .append(line.starts_with("#version") ? defines : "");
        }
    }
    return source;
}

namespace {

void require_success(GLuint object, GLenum status, PFNGLGETSHADERIVPROC get, PFNGLGETSHADERINFOLOGPROC get_log,
                     std::string_view file) {
    GLint succeeded = 0;
    get(object, status, &succeeded);
    if (succeeded != 0) return;
    std::array<char, 4096> log{};
    get_log(object, log.size(), nullptr, log.data());
    throw std::runtime_error(fmt::format("{} refuses the shader {}: {}", driver_name(), file, log.data()));
}

/// Mesa's software driver reloads a fragment shader's uniforms for every pixel, at ten times the cost of a flat input.
/// This rewrites them as vertex uniforms, with an underscore appended, that are passed on as flat varyings.
void pass_uniforms_as_varyings(std::string& vertex, std::string& fragment) {
    constexpr std::string_view keyword = "\nuniform ";
    std::string declarations;
    std::string copies;
    for (size_t at = fragment.find(keyword); at != std::string::npos; at = fragment.find(keyword, at + 1)) {
        const size_t type_at = at + keyword.size();
        const std::string declaration = fragment.substr(type_at, fragment.find(';', at) - type_at);
        if (declaration.starts_with("sampler")) continue;
        const size_t name_at = declaration.find(' ') + 1;
        const size_t name_end = std::min(declaration.find('['), declaration.size());
        declarations += fmt::format("uniform {}_{};\nflat out {};\n", declaration.substr(0, name_end),
                                    declaration.substr(name_end), declaration);
        copies += fmt::format("{0} = {0}_;\n", declaration.substr(name_at, name_end - name_at));
        fragment.replace(at, keyword.size(), "\nflat in ");
    }
    const size_t main_at = vertex.find("void main() {");
    vertex.insert(vertex.find('{', main_at) + 1, copies).insert(main_at, declarations);
}

void attach(GLuint program, GLenum type, std::string_view file, const std::string& source) {
    const char* text = source.c_str();
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);  // OpenGL keeps it while it is attached
    require_success(shader, GL_COMPILE_STATUS, glGetShaderiv, glGetShaderInfoLog, file);
}

}  // namespace

Program::Program(std::string_view vertex_file, std::string_view fragment_file, std::string_view defines) {
    std::string vertex = shader_source(vertex_file, defines);
    std::string fragment = shader_source(fragment_file, defines);
    if (vertex_file == "render/raster/gl/fullscreen.vert.glsl" && driver_is_software())
        pass_uniforms_as_varyings(vertex, fragment);
    attach(program_, GL_VERTEX_SHADER, vertex_file, vertex);
    attach(program_, GL_FRAGMENT_SHADER, fragment_file, fragment);
    glLinkProgram(program_);
    require_success(program_, GL_LINK_STATUS, glGetProgramiv, glGetProgramInfoLog, fragment_file);
    ++live_objects;
}

GLint Program::location(const char* name) const {
    const GLint exact_match = glGetUniformLocation(program_, name);
    return exact_match >= 0 ? exact_match : glGetUniformLocation(program_, (std::string(name) + '_').c_str());
}

void Program::use() {
    glUseProgram(program_);
    next_unit_ = 1;  // unit 0 is left to unset samplers, since a unit cannot have two sampler types
}

void Program::set_texture(const char* name, GLuint texture, GLenum kind) {
    if (location(name) < 0) return;  // there may be only 16 units
    glActiveTexture(GL_TEXTURE0 + next_unit_);
    glBindTexture(kind, texture);
    set(name, next_unit_++);
}

}  // namespace gl
}  // namespace decant
